import { describeProblem } from "../../base/problems";
import { MAX_TTL } from "../../model/spelling";
import type { ChangeError, Wording } from "../../server/server";

/** Words a finding as VinylDNS's batches do, since its clients match on these texts. */
export const wordFinding: Wording = (finding, { input, userName, zone, recordName, contact }) => {
  const { code, set, rival, rivalIsNew, target, limit, ownerGroup } = finding;
  const { inputName: name, type, ttl } = input;
  const error = (errorType: string, message: string): ChangeError[] => [{ errorType, message }];
  const cnameConflict = (other: string) =>
    error(
      "CnameIsNotUniqueError",
      `CNAME Conflict: CNAME record names must be unique. Existing record with name "${name}" and type "${other}" conflicts with this record.`,
    );
  const notUnique = error(
    "RecordNameNotUniqueInBatch",
    `Record Name "${name}" Not Unique In Batch Change: cannot have multiple "CNAME" records with the same name.`,
  );
  const undiscovered = error(
    "ZoneDiscoveryError",
    `Zone Discovery Failed: zone for "${name}" does not exist in VinylDNS. If zone exists, then it must be connected to in VinylDNS.`,
  );
  switch (code) {
    case "UserIsNotAuthorizedError": {
      const whom = contact
        ? `${zone?.shared && ownerGroup ? "record" : "zone"} owner group: ${contact.name} at ${contact.email ?? "its address"}`
        : "the zone's operator";
      return error(
        code,
        `User "${userName}" is not authorized. Contact ${whom} to make DNS changes.${finding.captures ? ` ${finding.message}.` : ""}`,
      );
    }
    case "InvalidTTL":
      return [invalidTtl(ttl, limit ?? 0)];
    case "RecordInReverseZoneError":
      return error(
        code,
        `Invalid Record Type In Reverse Zone: record with name "${name}" and type "${type}" is not allowed in a reverse zone.`,
      );
    case "HighValueDomainError":
      return error(
        code,
        `Record name "${target ?? name}" is configured as a High Value Domain, so it cannot be modified.`,
      );
    case "RecordRequiresManualReview":
      return error(code, `Record set with name "${name}" requires manual review.`);
    // Most often a dotted name belongs to a zone that nobody has connected yet.
    case "DottedNameError":
      return undiscovered;
    case "ZoneDiscoveryError":
      return target
        ? error("InvalidBatchRequest", `${finding.message}; use the record routes of one of them`)
        : undiscovered;
    case "CnameAtZoneApexError":
      return error(code, `CNAME cannot be the same name as zone "${set.name}".`);
    case "CnameToAddress":
      return error(
        "InvalidIPv4CName",
        `Invalid Cname: "Fqdn(${target})", Valid CNAME record data should not be an IP address`,
      );
    case "RecordAlreadyExists":
      return error(
        code,
        `RecordName "${name}" already exists. If you intended to update this record, submit a DeleteRecordSet entry followed by an Add.`,
      ).concat(type === "CNAME" ? cnameConflict(type) : []);
    case "RecordDoesNotExist":
      return error(
        code,
        `${rival ? "Record data entered" : "This record"} does not exist. No further action is required.`,
      );
    case "CnameIsNotUniqueError":
      return rivalIsNew ? notUnique : cnameConflict(rival ?? type);
    case "RecordNameNotUniqueInBatch":
      return notUnique;
    case "MissingOwnerGroupId":
      return error(
        code,
        `Zone "${zone?.name}" is a shared zone, so owner group ID must be specified for record "${recordName}".`,
      );
    case "NotApprovedNSError":
      return error(code, `Name Server ${target} is not an approved name server.`);
    case "ApexNsFixed":
      return error("InvalidBatchRequest", `The NS records at the apex of ${set.name} cannot be changed.`);
    case "PendingChange":
      return error("InvalidBatchRequest", `Record "${name}" currently has a pending change.`);
    default:
      return error(code, describeProblem(finding));
  }
};

export function invalidTtl(ttl: number | undefined, least: number): ChangeError {
  const given = ttl === undefined ? "" : `: "${ttl}"`;
  return {
    errorType: "InvalidTTL",
    message: `Invalid TTL${given}, must be a number between ${least} and ${MAX_TTL}.`,
  };
}
