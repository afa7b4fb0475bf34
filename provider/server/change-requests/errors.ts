import type { Group } from "../../model/governance";
import type { ChangeError } from "./change-request";

const NAME_RULE = "underscores, and hyphens, joined by dots, and terminated with a dot.";

/** Clients match on these texts, so they are VinylDNS's. */
const MESSAGES = {
  InvalidTTL: (ttl: number, least: number, most: number) =>
    `Invalid TTL: "${ttl}", must be a number between ${least} and ${most}.`,
  InvalidLength: (text: string, least: number, most: number) =>
    `Invalid length: "${text}", length needs to be between ${least} and ${most} characters.`,
  InvalidDomainName: (name: string) =>
    `Invalid domain name: "${name}", valid domain names must be letters, numbers, ${NAME_RULE}`,
  InvalidCname: (name: string, slashes: boolean) =>
    `Invalid Cname: "${name}", valid cnames must be letters, numbers, ${slashes ? "slashes, " : ""}${NAME_RULE}`,
  InvalidIPv4CName: (name: string) =>
    `Invalid Cname: "Fqdn(${name})", Valid CNAME record data should not be an IP address`,
  InvalidIPAddress: (text: string) => `Invalid IP address: "${text}".`,
  InvalidNaptrFlag: (flags: string) =>
    `Invalid NAPTR flag value: '${flags}'. Valid NAPTR flag value must be U, S, A or P.`,
  InvalidNaptrRegexp: (regexp: string) =>
    `Invalid NAPTR regexp value: '${regexp}'. Valid NAPTR regexp value must start and end with '!'.`,
  RecordInReverseZoneError: (name: string, type: string) =>
    `Invalid Record Type In Reverse Zone: record with name "${name}" and type "${type}" is not allowed in a reverse zone.`,
  HighValueDomainError: (name: string) =>
    `Record name "${name}" is configured as a High Value Domain, so it cannot be modified.`,
  RecordRequiresManualReview: (name: string) => `Record set with name "${name}" requires manual review.`,
  ZoneDiscoveryError: (name: string) =>
    `Zone Discovery Failed: zone for "${name}" does not exist in VinylDNS. If zone exists, then it must be connected to in VinylDNS.`,
  CnameAtZoneApexError: (zone: string) => `CNAME cannot be the same name as zone "${zone}".`,
  UserIsNotAuthorizedError: (user: string, of: "zone" | "record", group: Group | undefined) =>
    group
      ? `User "${user}" is not authorized. Contact ${of} owner group: ${group.name} at ${group.email ?? "its address"} to make DNS changes.`
      : `User "${user}" is not authorized. Contact the zone's operator to make DNS changes.`,
  RecordAlreadyExists: (name: string) =>
    `RecordName "${name}" already exists. If you intended to update this record, submit a DeleteRecordSet entry followed by an Add.`,
  CnameIsNotUniqueError: (name: string, type: string) =>
    `CNAME Conflict: CNAME record names must be unique. Existing record with name "${name}" and type "${type}" conflicts with this record.`,
  RecordNameNotUniqueInBatch: (name: string) =>
    `Record Name "${name}" Not Unique In Batch Change: cannot have multiple "CNAME" records with the same name.`,
  MissingOwnerGroupId: (zone: string, name: string) =>
    `Zone "${zone}" is a shared zone, so owner group ID must be specified for record "${name}".`,
  NotApprovedNSError: (server: string) => `Name Server ${server} is not an approved name server.`,
  InvalidBatchRequest: (message: string) => message,
};

export function changeError<Type extends keyof typeof MESSAGES>(
  errorType: Type,
  ...facts: Parameters<(typeof MESSAGES)[Type]>
): ChangeError {
  return { errorType, message: (MESSAGES[errorType] as (...facts: unknown[]) => string)(...facts) };
}

/** A reviewer can clear these, by consenting or by connecting the zone. */
export function isReviewable({ errorType }: ChangeError): boolean {
  return errorType === "ZoneDiscoveryError" || errorType === "RecordRequiresManualReview";
}
