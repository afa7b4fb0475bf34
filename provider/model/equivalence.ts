import { comparableRdata } from "../dns/rdata";
import { type RecordSet, sameRdata, sortRdata } from "../dns/record-set";
import { withEvenOptions } from "../dns/types/value-options";
import type { DeclaredSet } from "./declarations";
import { isTextType } from "./spelling";

/** Whether two sets hold the same records, whatever their TTLs. SOA serials do not count; TXT splits do. */
export function sameData(a: RecordSet, b: RecordSet): boolean {
  if (sameRdata(a.rdata, b.rdata)) return true;
  if (isTextType(a.type) || a.rdata.length !== b.rdata.length) return false;
  const comparable = new Set(a.rdata.map((rdata) => comparableRdata(a.type, rdata)));
  return b.rdata.every((rdata) => comparable.has(comparableRdata(b.type, rdata)));
}

export function sameSet(a: RecordSet | null | undefined, b: RecordSet | null | undefined): boolean {
  return a && b ? a.ttl === b.ttl && sameData(a, b) : !a && !b;
}

/** Whether writing `wanted` would change nothing. It would where the live records do not all have one TTL. */
export function isWritten(live: RecordSet | null | undefined, wanted: RecordSet | null): boolean {
  return sameSet(live, wanted) && live?.otherTtl === undefined;
}

/** The TTL to show for a live set: one that differs from `expected`, if any of its records has one. */
export function tellingTtl({ ttl, otherTtl = ttl }: RecordSet, expected: number): number {
  return ttl === expected ? otherTtl : ttl;
}

/** The declared set, with the live bytes of each value that the live set spells differently. */
export function alignWith(declared: DeclaredSet, live: RecordSet | undefined): RecordSet {
  const { name, type, ttl, rdata, fixedSplits } = declared;
  if (!live || sameRdata(rdata, live.rdata)) return { name, type, ttl, rdata };
  const exact = new Set([...live.rdata, ...(fixedSplits ?? [])]);
  const spellings = new Map(live.rdata.map((value) => [comparableRdata(type, value), value]));
  const aligned = rdata.map((value) =>
    exact.has(value) ? value : (spellings.get(comparableRdata(type, value)) ?? value),
  );
  return { name, type, ttl, rdata: sortRdata(aligned) };
}

/** Whether the live set is what the declared one asks for. */
export function satisfies(read: RecordSet, declared: DeclaredSet): boolean {
  const live = withEvenOptions(read);
  return (
    (live.ttl === declared.ttl || live.otherTtl === declared.ttl) && sameData(alignWith(declared, live), live)
  );
}
