import { domainToUnicode } from "node:url";
import { UserError } from "../../base/problems";
import { type Name, relativeName } from "../../dns/name";
import type { RecordType, SetRef } from "../../dns/record-set";
import { isReverse, parseRange } from "../../dns/reverse";
import { compilePattern } from "./pattern";

export interface Mask {
  covers(set: SetRef, zone: Name): boolean;
  /** Higher is more specific. */
  readonly rank: number;
}

export function compileMask(source: string | undefined, types: readonly RecordType[]): Mask {
  if (source === undefined) return { rank: 0, covers: () => true };
  const range = parseRange(source);
  const onlyPtr = types.length === 1 && types[0] === "PTR";
  if (range && onlyPtr) return { rank: 1 + range.bits, covers: ({ name }) => range.covers(name) };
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
