import { type Name, parentOf } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { RecordSet, SetRef } from "../../dns/record-set";
import { addressOf, isReverse, nameInClasslessZone, parseAddress, reverseName } from "../../dns/reverse";
import { type Finding, finding } from "../../model/finding";
import { isApexCname, isSignatureData, isVital } from "../../model/validation";
import type { Profile } from "./profiles";
import type { Rule } from "./rule";

/** Why a type cannot stand at this name of the zone. */
export function misplacement({ name, type }: SetRef, zone: Name, apexCname = false): Finding | undefined {
  const found = (code: string, message: string, fix: string) => ({ code, message, fix, set: { name, type } });
  if (isApexCname({ name, type }, zone) && !apexCname) {
    const message = `${zone} cannot have a CNAME at its apex, where its SOA and NS stand`;
    return found("CnameAtZoneApexError", message, "use A and AAAA records, or an HTTPS record");
  }
  if (type === "SOA" && name !== zone) {
    const message = `${name} has an SOA but is not the zone's apex`;
    return found("MisplacedRecord", message, "move it to @, or declare a zone of that name");
  }
  if (type === "DS" && name === zone) {
    const message = `the DS of ${zone} cannot stand in the zone itself`;
    return found("MisplacedRecord", message, "declare it in the parent zone, beside the delegation");
  }
  return undefined;
}

export const placementRule: Rule =
  ({ zone: { name: zone }, live, profile, apexCname }) =>
  (change) => {
    const { name, type, before, after } = change;
    if (!before && live.has(change))
      return finding(change, "RecordAlreadyExists", "already exists", "change it instead");
    if (type === "NS" && name === zone && profile.fixesApexNs)
      return finding(change, "ApexNsFixed", "cannot be changed through the API", "ask the server's operator");
    if (!after) {
      return isVital(change, zone)
        ? finding(
            change,
            "ApexSetRequired",
            "cannot be deleted, since a zone must have it",
            "change it instead",
          )
        : undefined;
    }
    if (isSignatureData(type))
      return finding(change, "SignersRecord", "can be written only by the zone's signer", "leave it out");
    if (type === "PTR" && !before && profile.refusesStrayPtr && !holdsAddress(zone, name))
      return finding(
        change,
        "StrayPtr",
        `names no address in ${zone}`,
        "put it in the address's reverse zone",
      );
    // One that is there shows that the backend takes it, also to a door that does not know the backend.
    return misplacement(change, zone, apexCname || !!before) ?? cnameToAddress(after, profile);
  };

export function cnameToAddress(set: RecordSet, profile: Profile): Finding | undefined {
  const [target] = set.type === "CNAME" && profile.refusesCnameToAddress ? targetsOf(set) : [];
  if (!target || !parseAddress(target.slice(0, -1))) return undefined;
  return { ...finding(set, "CnameToAddress", "points at an address", "use an A or AAAA record"), target };
}

function holdsAddress(zone: Name, name: Name): boolean {
  const address = isReverse(zone) && addressOf(name);
  if (!address) return false;
  const whole = reverseName(address);
  return whole === name || parentOf(name) !== zone || nameInClasslessZone(whole, zone) === name;
}
