import { isWithin, type Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { isReverse } from "../../dns/reverse";
import type { DeclaredRecords } from "../../model/declarations";
import { zoneKey } from "../../model/governance";
import { asksForPtrs } from "./declarations";

/**
 * The reverse zones that a run on `only` must reach as well, each limited to the PTRs of those zones. Any of them may
 * hold one for an address that has gone, so none is left out.
 */
export function followedPtrs(
  lists: readonly DeclaredRecords[],
  previous: readonly DeclaredRecords[],
  only: ReadonlySet<string>,
): DeclaredRecords[] {
  if (![...lists, ...previous].some(asksForPtrs)) return [];
  const zones = lists.map(({ zone }) => zone);
  const chosen = zones.filter((zone) => only.has(zoneKey(zone)) && !isReverse(zone.name));
  if (chosen.length === 0) return [];
  const isChosen = (name: Name) =>
    chosen.some(
      (own) =>
        isWithin(name, own.name) &&
        !zones.some((other) => other.name.length > own.name.length && isWithin(name, other.name)),
    );
  return lists
    .filter(({ zone }) => isReverse(zone.name) && !only.has(zoneKey(zone)))
    .map((list) => ({
      ...list,
      concerns(ref: SetRef, live?: RecordSet) {
        const declared = list.sets.get(ref);
        if (ref.type !== "PTR" || (declared && !declared.ptrOf)) return false;
        if (declared?.ptrOf && only.has(zoneKey(declared.ptrOf.zone))) return true;
        // Another view of a chosen zone has asked for it.
        if (declared?.ptrOf && isChosen(declared.ptrOf.set.name)) return false;
        return !!live && targetsOf(live).every(isChosen);
      },
    }));
}

/** Without the PTRs of zones that the run leaves out, whose addresses may not be in DNS yet. */
export function withoutOthersPtrs(list: DeclaredRecords): DeclaredRecords {
  const { concerns, sets } = list;
  return concerns
    ? { ...list, sets: new SetMap([...sets].filter((set) => !set.ptrOf || concerns(set))) }
    : list;
}
