import type { Problem } from "../base/problems";
import { type Name, relativeName } from "../dns/name";
import { targetsOf } from "../dns/rdata";
import type { RecordSet, RecordType, SetRef } from "../dns/record-set";
import type { DeclaredRecords, DeclaredSet } from "./declarations";

const BESIDE_CNAME = new Set(["RRSIG", "NSEC", "KEY", "SIG", "NXT"]);
const SIGNATURE_TYPES = new Set(["RRSIG", "NSEC", "NSEC3", "NSEC3PARAM", "TYPE65534"]);

export function describeSet({ name, type }: SetRef): string {
  return `${name} ${type}`;
}

/** Whether two types cannot stand at one name (RFC 2181 section 10.1). A CNAME at the apex stands only for addresses. */
export function excludeEachOther(a: RecordType, b: RecordType, atApex = false): boolean {
  if (atApex && !isAddressType(a) && !isAddressType(b)) return false;
  return a !== b && ((a === "CNAME" && !BESIDE_CNAME.has(b)) || (b === "CNAME" && !BESIDE_CNAME.has(a)));
}

export function isAddressType(type: RecordType): boolean {
  return type === "A" || type === "AAAA";
}

/** No query shows it: its host answers with the addresses of its target. */
export function isApexCname({ name, type }: SetRef, zone: Name): boolean {
  return type === "CNAME" && name === zone;
}

/** Only a signer can write these. A signed master file holds them, so they are passed over, not refused. */
export function isSignatureData(type: RecordType): boolean {
  return SIGNATURE_TYPES.has(type);
}

/** A zone cannot do without its SOA and apex NS. */
export function isVital({ name, type }: SetRef, zone: Name): boolean {
  return name === zone && (type === "SOA" || type === "NS");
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

/** Whether a set at or below a delegation belongs there: its NS or DS, or glue, which is a name server's address. */
export function isDelegationData(
  { name, type }: SetRef,
  cut: Name,
  isNameServer: (name: Name) => boolean,
): boolean {
  return isAddressType(type) ? isNameServer(name) : name === cut && (type === "NS" || type === "DS");
}

/** The hosts that the NS sets among these name. */
export function nameServersOf(
  sets: Iterable<RecordSet>,
  counts: (set: RecordSet) => boolean = () => true,
): Set<Name> {
  const servers = new Set<Name>();
  for (const set of sets)
    if (set.type === "NS" && counts(set)) for (const host of targetsOf(set)) servers.add(host);
  return servers;
}
