import type { Problem } from "../base/problems";
import { type Name, relativeName } from "../dns/name";
import type { RecordType, SetRef } from "../dns/record-set";
import type { Declarations, DeclaredRecords, DeclaredSet } from "./declarations";
import { ruleKey, zoneKey } from "./governance";

const BESIDE_CNAME = new Set(["RRSIG", "NSEC", "KEY", "SIG", "NXT"]);
const SIGNATURE_TYPES = new Set(["RRSIG", "NSEC", "NSEC3", "NSEC3PARAM", "TYPE65534"]);

export function describeSet({ name, type }: SetRef): string {
  return `${name} ${type}`;
}

/** Whether two types cannot stand at one name (RFC 2181 section 10.1). */
export function excludeEachOther(a: RecordType, b: RecordType): boolean {
  return a !== b && ((a === "CNAME" && !BESIDE_CNAME.has(b)) || (b === "CNAME" && !BESIDE_CNAME.has(a)));
}

/** Only a signer can write these. A signed master file holds them, so they are passed over, not refused. */
export function isSignatureData(type: RecordType): boolean {
  return SIGNATURE_TYPES.has(type);
}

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

/** A target such as `web.eu` is absolute, unless the zone holds that name too: then nobody can tell. */
export function ambiguousTarget(
  set: DeclaredSet,
  zone: Name,
  holds: (name: Name) => boolean,
): Problem | undefined {
  const rival = set.rivalTargets?.find(holds);
  if (!rival) return undefined;
  const typed = relativeName(rival, zone);
  return {
    code: "AmbiguousTarget",
    message: `the target "${typed}" of ${describeSet(set)} could also mean ${rival}, which the zone holds`,
    fix: `write ${rival} or ${typed}. with its last dot`,
  };
}

type Judge = (set: DeclaredSet, records: DeclaredRecords) => Problem | undefined;

export function judgeSets(records: DeclaredRecords, judge: Judge): Problem[] {
  const problems: Problem[] = [];
  for (const set of records.sets) {
    const problem = judge(set, records);
    if (problem) problems.push({ ...problem, place: records.placeOf(set) });
  }
  return problems;
}

/** Why a type cannot stand at this name of the zone. */
export function misplacement({ name, type }: SetRef, zone: Name): Problem | undefined {
  if (type === "CNAME" && name === zone) {
    const message = `${zone} cannot have a CNAME at its apex, where its SOA and NS stand`;
    return { code: "CnameAtZoneApexError", message, fix: "use A and AAAA records, or an HTTPS record" };
  }
  if (type === "SOA" && name !== zone) {
    const message = `${name} has an SOA but is not the zone's apex`;
    return { code: "MisplacedRecord", message, fix: "move it to @, or declare a zone of that name" };
  }
  if (type === "DS" && name === zone) {
    const message = `the DS of ${zone} cannot stand in the zone itself`;
    return { code: "MisplacedRecord", message, fix: "declare it in the parent zone, beside the delegation" };
  }
  return undefined;
}

const errorIn: Judge = (set, { zone, sets, ignores }) => {
  const misplaced = misplacement(set, zone.name);
  if (misplaced) return misplaced;
  const rival = set.type === "CNAME" && sets.at(set.name).find(({ type }) => excludeEachOther(type, "CNAME"));
  if (rival) {
    const message = `${set.name} has both a CNAME and ${rival.type} records`;
    return { code: "CnameIsNotUniqueError", message, fix: "keep one: a CNAME must be alone at its name" };
  }
  if (ignores(set)) {
    const message = `${describeSet(set)} is both declared and ignored`;
    return { code: "DeclaredAndIgnored", message, fix: "remove it, or narrow the ignore rule" };
  }
  return ambiguousTarget(set, zone.name, (name) => sets.at(name).length > 0);
};
