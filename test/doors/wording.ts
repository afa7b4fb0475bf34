/**
 * The code that each refusal's text stands for, in dnsform's words and in VinylDNS's. Only the command's JSON gives
 * codes; Pulumi and the API give text. The first match counts.
 */
const WORDINGS = {
  // First, since its guesses at the cause sound like the others.
  UpdateRefused: /answered REFUSED/,
  NotReadBack: /accepted the change .* but does not hold it/,
  HighValueDomainError: /is configured as a High Value Domain|\bprotect(s|ed)\b/,
  UserIsNotAuthorizedError:
    /\bmay not (?!take .* from its owner group)|does not have access|is not authorized\.|cannot access zone/,
  NotAMemberOfOwnerGroup:
    /the owner group given to|from its owner group|not in record owner group|must be a member of group/,
  MissingOwnerGroupId: /has no owner group|owner group ID must be specified/,
  Conflict:
    /changed since|changed by someone else|changed outside|changed on the server|out of sync|not in DNS as the change expects/,
  DsWithoutNs: /while its DS stays|\bDS\b.* no NS\b/,
  CnameAtZoneApexError: /CNAME at its apex|cannot have name '@'|CNAME cannot be the same name as zone/,
  MisplacedRecord: /cannot stand in the zone itself|DS record at apex/,
  CnameIsNotUniqueError:
    /cannot stand beside|both a CNAME and|CNAME Conflict|Not Unique In Batch|cannot use duplicate name|type CNAME already exists/,
  RecordAlreadyExists: /already exists/,
  RecordDoesNotExist: /RecordSet with id .* does not exist/,
  NoReverseZone: /no reverse zone holds/,
  InvalidTTL: /has a TTL of|Invalid TTL|RecordSet\.ttl must be/,
  // A batch takes a dotted name for one in a zone that is not connected.
  DottedNameError: /several labels below|dotted host|has more dots|Zone Discovery Failed/,
  RecordInReverseZoneError:
    /is in a reverse zone|not valid in reverse lookup zone|not allowed in a reverse zone/,
  NotApprovedNSError: /\bNS names \S+|not an approved name server/,
  ApexNsFixed: /NS record at apex|NS records at the apex|cannot be changed through the API/,
  CnameToAddress: /CNAME record data (cannot|should not) be an IP address|points at an address/,
  // A batch names a PTR by its address, so it has no other words for one that has none.
  StrayPtr:
    /PTR is not valid in forward lookup zone|does not specify a valid IP address|Invalid IP address|names no address/,
};

/** A text that stands for no code is given back, so that a failing test shows it. */
export function codeOf(text) {
  return Object.keys(WORDINGS).find((code) => WORDINGS[code].test(text)) ?? text;
}
