import type { Problem } from "../base/problems";
import type { Declarations, DeclaredRecords, DeclaredSet } from "../model/declarations";
import { ruleKey, zoneKey, type ZoneRef } from "../model/governance";
import { ambiguousTarget, describeSet, judgeSets } from "../model/validation";
import { withoutCopies } from "./expand/mirrors";
import { aboutAutomaticPtr } from "./expand/ptr";
import { rivalOf } from "./rules/cname";
import { misplacement } from "./rules/placement";

/** The errors that show without asking DNS or the store. A caller that cannot tell `takesApexCname` leaves that to the plan. */
export function validateDeclarations(
  declared: Declarations,
  takesApexCname: (zone: ZoneRef) => boolean = () => true,
): Problem[] {
  const { records, aclRules } = withoutCopies(declared);
  const seen = new Set<string>();
  const repeatedRules = aclRules
    .filter(({ zone, rule }) => seen.size === seen.add(zoneKey(zone) + ruleKey(rule)).size)
    .map(({ zone, place }) => ({
      code: "DuplicateAclRule",
      message: `two rules of ${zone.name} cover the same records for the same users`,
      fix: "keep one of them",
      place,
    }));
  return [
    ...repeatedRules,
    ...records.flatMap((zone) => judgeSets(zone, (set) => errorIn(set, zone, takesApexCname))),
  ];
}

function errorIn(
  set: DeclaredSet,
  { zone, sets, ignores }: DeclaredRecords,
  takesApexCname: (zone: ZoneRef) => boolean,
): Problem | undefined {
  const atApex = set.name === zone.name;
  const misplaced = misplacement(set, zone.name, atApex && takesApexCname(zone));
  if (misplaced) return misplaced;
  const rival = set.type === "CNAME" && rivalOf(set, sets.at(set.name), { atApex });
  if (rival) {
    const message = `${set.name} has both a CNAME and ${rival.type} records`;
    const fix = atApex
      ? "keep one: at the apex a CNAME stands for the addresses"
      : "keep one: a CNAME must be alone at its name";
    return aboutAutomaticPtr({ code: "CnameIsNotUniqueError", message, fix }, sets.get(rival) ?? set);
  }
  if (ignores(set)) {
    const message = `${describeSet(set)} is both declared and ignored`;
    const fix = "remove it, or narrow the ignore rule";
    return aboutAutomaticPtr({ code: "DeclaredAndIgnored", message, fix }, set);
  }
  return ambiguousTarget(set, zone.name, (name) => sets.at(name).length > 0);
}
