import type { Door } from "./columns/door";
import type { Row } from "./row";
import { absolute, afterEdits, comparable, find, linesOf, setsOf, writes } from "./sets";

export type Cell = ReturnType<typeof cellOf>;

let cells = 0;

/** One row at one door, in a zone of its own. */
export function cellOf(row: Row, door: Door) {
  const number = cells++;
  const octets = [10, number >> 8, number & 255];
  const reverseZone = `${octets.toReversed().join(".")}.in-addr.arpa`;
  const zone = row.reverse ? reverseZone : `z${number}.test`;
  const fill = (text) => text.replace("{zone}", zone).replace("{net}", octets.join("."));
  const ptrsOf = (lines = []) => setsOf(lines.map(fill));
  const live = setsOf((row.live ?? []).map(fill));
  const owned = Object.entries(row.owned ?? {}).flatMap(([ownerGroup, lines]) =>
    setsOf(lines).map((set) => ({ ...set, ownerGroup })),
  );
  const apex = setsOf([`@ 3600 NS ${absolute("ns1", zone)}`, "ns1 3600 A 192.0.2.53"]);
  const before = [...apex.filter((set) => !find(live, set)), ...live, ...owned];
  const edits = row.edits.map((edit) => {
    const old = find(before, edit);
    const records = edit.records.map((record) => ({ ...record, value: record.value.replace("{net}", fill) }));
    return { ...edit, records, before: old, ownerGroup: row.ownerGroup ?? old?.ownerGroup };
  });
  return {
    row,
    door,
    zone,
    /** The first three octets of a reverse zone's addresses. */
    network: octets.join("."),
    ptrs: row.ptrs && { zone: reverseZone, live: ptrsOf(row.ptrs.live), after: ptrsOf(row.ptrs.after) },
    user: row.as ?? "alice",
    live,
    owned,
    before,
    edits,
    /** The sets that the edits touch, as they are. A door that keeps a state has held them so far. */
    held: edits.flatMap((edit) => edit.before ?? []),
    written: edits.filter(writes),
  };
}

/** What dig must show afterwards. */
export function expectedZone({ row, zone, before, edits }: Cell, applied: boolean): string[] {
  const sets = afterEdits(before, row.meanwhile?.outside ?? []);
  const others = setsOf([...(row.others ?? []), ...(row.meanwhile?.others ?? [])]);
  return comparable(linesOf([...(applied ? afterEdits(sets, edits) : sets), ...others], zone));
}

/** The PTRs that dig must show afterwards. */
export function expectedPtrs({ ptrs }: Cell, applied: boolean): string[] {
  return comparable(linesOf(applied ? ptrs.after : ptrs.live, ptrs.zone));
}
