import { SetMap, type SetRef } from "../../dns/record-set";
import { type Finding, isDenial } from "../../model/finding";
import type { KnownZone } from "../../model/known";
import type { KnownSet } from "../../model/owner";
import { checkRecords } from "../../planner/check-records";
import { type PlannedChange, zonePlanOf } from "../../planner/plan";
import type { Directory } from "../directory";
import type { Explanation } from "../refusal";
import { explainFinding } from "./explain";

/** These and denials stand whatever data are sent. */
const FINAL = ["HighValueDomainError", "ApexNsFixed", "ApexSetRequired", "SignersRecord", "RoutedSet"];

/**
 * Why changes like these are not worth starting, by the rules that would refuse them. `known` need hold only their own
 * sets, so what depends on the rest of the zone is left to the plan.
 */
export function barriersTo(
  directory: Directory,
  { zone }: KnownZone,
  changes: readonly PlannedChange[],
  known: SetMap<KnownSet>,
): (set: SetRef) => Explanation | undefined {
  const terms = directory.terms("restSet");
  const { refusals } = checkRecords(zonePlanOf(zone, [...changes]), { live: known, known }, terms);
  const stands = (found: Finding) =>
    (isDenial(found) || FINAL.includes(found.code)) && !found.captures && !found.target;
  const barriers = new SetMap(
    refusals
      .filter(stands)
      .toReversed()
      .map((found) => ({ ...found.set, found })),
  );
  return (set) => {
    const found = barriers.get(set)?.found;
    return found && explainFinding(directory, zone, found);
  };
}

export function rewriteOf(set: KnownSet): PlannedChange {
  return { name: set.name, type: set.type, before: set, after: set, ownerGroup: set.ownerGroup };
}

export function removalOf(set: KnownSet): PlannedChange {
  return { name: set.name, type: set.type, before: set, after: null };
}
