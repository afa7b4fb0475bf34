import { describeProblem } from "../../base/problems";
import type { Name } from "../../dns/name";
import { addressOf, isReverse } from "../../dns/reverse";
import { Refusal, unprocessable } from "../../server/refusal";
import type { SetRefusal } from "../../server/server";

/** Words a finding as VinylDNS's record routes do, since its clients match on these texts. */
export function wordSetRefusal({ finding, attempt }: SetRefusal): Refusal {
  const { action, userName, zone, spelling, ownerGroupId } = attempt;
  const { code, set, rival, target, limit } = finding;
  const { name, type } = set;
  const fqdn = name === zone ? zone : `${spelling}.${zone}`;
  if (code === "UserIsNotAuthorizedError")
    return new Refusal(
      "forbidden",
      `User ${userName} does not have access to ${action} ${fqdn}${finding.captures ? `. ${describeProblem(finding)}` : ""}`,
    );
  if (code === "CnameToAddress")
    return new Refusal(
      "invalid",
      `Invalid CNAME: ${target?.slice(0, -1)}, valid CNAME record data cannot be an IP address.`,
    );
  if (code === "RecordAlreadyExists" || code === "CnameIsNotUniqueError") {
    return new Refusal(
      "conflict",
      rival && type === "CNAME"
        ? `RecordSet with name ${spelling} already exists in zone ${zone}, CNAME record cannot use duplicate name`
        : `RecordSet with name ${spelling} and type ${rival ?? type} already exists in zone ${zone}`,
    );
  }
  const texts: Record<string, string | false> = {
    NotAMemberOfOwnerGroup: `User not in record owner group with id "${ownerGroupId}"`,
    HighValueDomainError:
      !target &&
      `Record name "${(type === "PTR" && addressIn(name)) || fqdn}" is configured as a High Value Domain, so it cannot be modified.`,
    RecordInReverseZoneError: `${type} is not valid in reverse lookup zone.`,
    DottedNameError: target
      ? `Record with fqdn '${name}' cannot be created here. Make the change in the zone ${target}`
      : limit === undefined
        ? `Record with name ${spelling} and type ${type} is a dotted host which is not allowed in zone ${zone}`
        : limit === 0
          ? `Record type is not allowed or the user is not authorized to create a dotted host in the zone '${zone}'`
          : `RecordSet with name ${spelling} has more dots than that is allowed in config for this zone which is, 'dots-limit = ${limit}'.`,
    CnameAtZoneApexError: "CNAME RecordSet cannot have name '@' because it points to zone origin",
    MisplacedRecord:
      type === "DS" && `Record with name [${spelling}] is an DS record at apex and cannot be added`,
    DsWithoutNs:
      type === "DS" &&
      `DS record [${spelling}] is invalid because there is no NS record with that name in the zone [${zone}]`,
    StrayPtr: isReverse(zone)
      ? `RecordSet ${spelling} does not specify a valid IP address in zone ${zone}`
      : "PTR is not valid in forward lookup zone",
    SignersRecord: `Only the zone's signer can write ${type} records`,
    ApexSetRequired: `${type} records cannot be deleted`,
    ApexNsFixed: `Record with name ${spelling} is an NS record at apex and cannot be ${action === "create" ? "added" : "edited"}`,
  };
  return unprocessable(texts[code] || describeProblem(finding));
}

/** Clients expect an IPv6 address with every zero. */
function addressIn(name: Name): string | undefined {
  const address = addressOf(name);
  if (address?.kind() !== "ipv6") return address?.toString();
  return Buffer.from(address.toByteArray())
    .toString("hex")
    .replace(/.{4}(?!$)/g, "$&:");
}
