import { type Finding, isDenial } from "../../model/finding";
import type { Zone } from "../../model/governance";
import { setContact, zoneContact } from "../contacts";
import type { Directory } from "../directory";
import type { Explanation } from "../refusal";

/** A rule's own fix is for someone with a manifest. */
const FIXES: Readonly<Record<string, string | undefined>> = {
  UserIsNotAuthorizedError: undefined,
  NotAMemberOfOwnerGroup: undefined,
  HighValueDomainError: "only the server's operator can lift that",
  RecordRequiresManualReview: undefined,
  CnameIsNotUniqueError: "delete that set first, or replace it in one change request",
};
const PROPERTIES: Readonly<Record<string, string | undefined>> = {
  InvalidTTL: "ttl",
  CnameToAddress: "values[0]",
  CnameAtZoneApexError: "name",
  CnameIsNotUniqueError: "name",
  DottedNameError: "name",
  RecordAlreadyExists: "name",
  StrayPtr: "name",
  RecordInReverseZoneError: "type",
};
const ASK_THE_ADMINS = ["HighValueDomainError", "DottedNameError", "NotApprovedNSError"];

/** A finding on the caller's own change, as they are told it. */
export function explainFinding(directory: Directory, zone: Zone, found: Finding): Explanation {
  const { code } = found;
  const property = PROPERTIES[code];
  const said = {
    code,
    fix: code in FIXES ? FIXES[code] : found.fix,
    place: property ? { property } : undefined,
  };
  if (!isDenial(found)) {
    const ask = ASK_THE_ADMINS.includes(code) ? zoneContact(directory, zone) : undefined;
    return { ...said, message: found.message, ask };
  }
  const { userName } = directory.caller;
  const message = found.message.startsWith(`${userName} `)
    ? inSecondPerson(`they${found.message.slice(userName.length)}`.replace(/^they is/, "they are"))
    : found.message;
  return { ...said, message, ask: setContact(directory, zone, found.captures ? {} : found) };
}

/** Rights are worded of a third person, for logs and reviews. A quoted rule stays as it is. */
export function inSecondPerson(phrase: string): string {
  return phrase.replace(/^[^"]*/, (start) =>
    start
      .replace(/(?<=^| )(?:they(?= (?:may|have|are) )|(?<=for )them$)/g, "you")
      .replace("because their masks", "because your masks")
      .replace(
        /you have (NoAccess|Read|Write)/,
        (_, level) => `you have ${level === "NoAccess" ? "no" : level} access`,
      ),
  );
}
