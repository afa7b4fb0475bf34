import { domainToUnicode } from "node:url";
import { memoized } from "../../base/memoized";
import { UserError } from "../../base/problems";
import { type Name, relativeName } from "../../dns/name";
import type { RecordType, SetRef } from "../../dns/record-set";
import { isReverse, parseRange, reverseGlob } from "../../dns/reverse";
import { compilePattern } from "./pattern";
import { globsOf } from "./pattern-globs";

export interface Mask {
  covers(set: SetRef, zone: Name): boolean;
  /** Higher is more specific. */
  readonly rank: number;
  /** Globs for absolute names, of which each that it covers fits one, but for a zone's apex. */
  globs(): string[];
}

const MOST_REMEMBERED = 2000;
const remembered = new Map<string, Mask>();

/** A server needs the masks of all zones for each request, so they are remembered. */
export function compileMask(source: string | undefined, types: readonly RecordType[]): Mask {
  const onlyPtr = types.length === 1 && types[0] === "PTR";
  const key = JSON.stringify([source, onlyPtr]);
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  const mask = remembered.get(key) ?? newMask(source, onlyPtr);
  remembered.set(key, mask);
  return mask;
}

function newMask(source: string | undefined, onlyPtr: boolean): Mask {
  if (source === undefined) return { rank: 0, covers: () => true, globs: () => ["*"] };
  const range = parseRange(source);
  if (range && onlyPtr)
    return {
      rank: 1 + range.bits,
      covers: ({ name }) => range.covers(name),
      globs: () => [reverseGlob(range)],
    };
  if (range && source.includes("/"))
    throw invalid(`the range ${source} covers only PTRs`, "set recordTypes to [PTR]");
  if (onlyPtr)
    throw invalid(`"${source}" is not an address range`, "mask PTRs with one such as 192.0.2.0/24");

  const matches = compilePattern(source);
  return {
    rank: source === ".*" || source === "*" ? 0 : 1,
    covers: ({ name, type }, zone) =>
      !(type === "PTR" && isReverse(name)) &&
      (name === zone ? ["@", zone] : [relativeName(name, zone)]).flatMap(spellings).some(matches),
    globs: memoized(() => [...globsOf(source).map((glob) => `${glob}.*`), "*xn--*"]),
  };
}

/** A pattern may be written for either spelling of an international name. */
export function spellings(name: string): string[] {
  if (!name.includes("xn--")) return [name];
  return [name, name.replace(/(?<=^|\.)xn--[^.]+/g, (label) => domainToUnicode(label) || label)];
}

function invalid(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidRecordMask", message, fix });
}
