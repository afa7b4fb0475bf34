import type { Problem } from "../base/problems";
import type { Declarations, DeclaredRecords, DeclaredSet } from "../model/declarations";
import { ruleKey, zoneKey } from "../model/governance";
import { ambiguousTarget, describeSet, judgeSets } from "../model/validation";
import { aboutAutomaticPtr } from "./expand/ptr";
import { rivalOf } from "./rules/cname";
import { misplacement } from "./rules/placement";

/** The errors that show without asking DNS or the store. */
export function validateDeclarations({ records, aclRules }: Declarations): Problem[] {
  const seen = new Set<string>();
  const repeatedRules = aclRules
    .filter(({ zone, rule }) => seen.size === seen.add(zoneKey(zone) + ruleKey(rule)).size)
    .map(({ zone, place }) => ({
      code: "DuplicateAclRule",
      message: `two rules of ${zone.name} cover the same records for the same users`,
      fix: "keep one of them",
      place,
    }));
  return [...repeatedRules, ...records.flatMap((zone) => judgeSets(zone, errorIn))];
}

function errorIn(set: DeclaredSet, { zone, sets, ignores }: DeclaredRecords): Problem | undefined {
  const misplaced = misplacement(set, zone.name);
  if (misplaced) return misplaced;
  const rival = set.type === "CNAME" && rivalOf(set, sets.at(set.name));
  if (rival) {
    const message = `${set.name} has both a CNAME and ${rival.type} records`;
    const fix = "keep one: a CNAME must be alone at its name";
    return aboutAutomaticPtr({ code: "CnameIsNotUniqueError", message, fix }, sets.get(rival) ?? set);
  }
  if (ignores(set)) {
    const message = `${describeSet(set)} is both declared and ignored`;
    const fix = "remove it, or narrow the ignore rule";
    return aboutAutomaticPtr({ code: "DeclaredAndIgnored", message, fix }, set);
  }
  return ambiguousTarget(set, zone.name, (name) => sets.at(name).length > 0);
}
