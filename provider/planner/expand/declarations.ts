import type { Problem } from "../../base/problems";
import { type Name, ROOT } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import { SetMap } from "../../dns/record-set";
import type { Address } from "../../dns/reverse";
import type { DeclaredRecords, DeclaredSet } from "../../model/declarations";
import { zoneKey, type ZoneRef } from "../../model/governance";
import { declareSet } from "../../model/spelling";
import { addressesOf, PTR_FALSE, ReverseZones, twoNames, withoutPtr } from "./ptr";

/** The automatic PTRs in one reverse zone, each placed at the set of its address. */
export type ZonePtrs = Pick<DeclaredRecords, "zone" | "sets" | "placeOf">;

interface Source {
  readonly records: DeclaredRecords;
  readonly set: DeclaredSet;
}

export function asksForPtrs({ ptr, sets }: DeclaredRecords): boolean {
  if (ptr) return true;
  for (const set of sets) if (set.ptr) return true;
  return false;
}

/** The PTRs that these lists ask for in `zones`, but for those that they declare by hand. */
export function automaticPtrs(lists: readonly DeclaredRecords[], zones: readonly ZoneRef[]) {
  const reverse = new ReverseZones(zones, `${PTR_FALSE} on this set`);
  const byHand = new Map(lists.map(({ zone, sets }) => [zoneKey(zone), sets]));
  const found = new Map<string, ZonePtrs>();
  const sources = new Map<DeclaredSet | undefined, Source>();
  const problems: Problem[] = [];

  const ptrsIn = (zone: ZoneRef): SetMap<DeclaredSet> => {
    const known = found.get(zoneKey(zone));
    if (known) return known.sets;
    const sets = new SetMap<DeclaredSet>();
    const placeOf: ZonePtrs["placeOf"] = (ptr) => {
      const source = sources.get(sets.get(ptr));
      return source?.records.placeOf(source.set);
    };
    found.set(zoneKey(zone), { zone, sets, placeOf });
    return sets;
  };
  const add = (address: Address, source: Source): Problem | undefined => {
    const { records, set } = source;
    const site = reverse.siteOf(address, records.zone);
    if ("code" in site) return site;
    const declared = byHand.get(zoneKey(site.zone))?.get(site);
    const first = declared ?? found.get(zoneKey(site.zone))?.sets.get(site);
    const rival = first && targetsOf(first).find((name) => name !== set.name);
    if (rival) return twoNames(address.toString(), rival, set.name, declared !== undefined);
    // Two views of a name may share a reverse zone, and their order must not decide the TTL.
    if (declared || (first && first.ttl <= set.ttl)) return undefined;
    const ptr = ptrTo(site.name, source);
    ptrsIn(site.zone).put(ptr);
    sources.set(ptr, source);
    return undefined;
  };

  for (const records of lists) {
    for (const set of records.sets) {
      if (!(set.ptr ?? records.ptr)) continue;
      const refusal = withoutPtr(set, "remove ptr from it");
      // A zone's default passes over the sets that can have none.
      if (refusal && !set.ptr) continue;
      const faults = refusal
        ? [refusal]
        : addressesOf(set).flatMap((each) => add(each, { records, set }) ?? []);
      for (const fault of faults) problems.push({ ...fault, place: records.placeOf(set) });
    }
  }
  return { ptrs: [...found.values()], problems };
}

/** A manifest's lists, with each automatic PTR declared in that of its reverse zone. */
export function expandRecords(lists: readonly DeclaredRecords[]) {
  const zones = lists.map(({ zone }) => zone);
  const { ptrs, problems } = automaticPtrs(lists, zones);
  const added = new Map(ptrs.map((own) => [zoneKey(own.zone), own]));
  const records = lists.map((list): DeclaredRecords => {
    const own = added.get(zoneKey(list.zone));
    if (!own) return list;
    const sets = new SetMap([...list.sets, ...own.sets]);
    return { ...list, sets, placeOf: (set) => own.placeOf(set) ?? list.placeOf(set) };
  });
  return { records, problems };
}

function ptrTo(name: Name, { records, set }: Source): DeclaredSet {
  const { ttl, ownerGroup } = set;
  const ptr = declareSet(ROOT, { name, type: "PTR", ttl, values: [set.name], ownerGroup });
  return { ...ptr, ptrOf: { zone: records.zone, set } };
}
