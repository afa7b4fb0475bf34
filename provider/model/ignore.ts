import { matchesGlob } from "../base/glob";
import type { Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import type { IgnoreRule } from "./declarations";
import { parseOwnerName } from "./spelling";

export function ignoreMatcher(zone: Name, rules: readonly IgnoreRule[]): (set: SetRef) => boolean {
  const matchers = rules.map(({ name, types }) => ({
    // A pattern is spelled like an owner name, so that case, Unicode and a final dot work as they do there.
    glob: name === undefined || name === "*" ? "*" : parseOwnerName(name, zone),
    types: types?.map(parseType),
  }));
  return (set) =>
    matchers.some(({ glob, types }) => (!types || types.includes(set.type)) && matchesGlob(set.name, glob));
}
