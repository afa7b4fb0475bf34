import { type Name, parseName } from "../../dns/name";
import { isReverse, parseAddress, reverseName } from "../../dns/reverse";
import type { ServerPolicy } from "../../model/server-policy";
import { nameMatcher, protectionOf } from "../../model/policy";
import type { ChangeError, ChangeInput } from "./change-request";
import { changeError } from "./errors";

const MAX_TTL = 2 ** 31 - 1;
const MAX_NAME = 255;
const MAX_TEXT = 64_764;
const TARGET_FIELDS = ["ptrdname", "nsdname", "exchange", "target", "replacement"];
const HOST_LABEL = /^\w(?:[\w/-]{0,61}\w)?$/;

export interface ReadChange {
  readonly errors: ChangeError[];
  readonly name?: Name;
}

/** The first stage, which judges each change on its own. */
export function inputReader(policy: ServerPolicy): (input: ChangeInput) => ReadChange {
  const { minTtl = 0, reviewNames = [] } = policy;
  const isProtected = protectionOf(policy);
  const reviewed = reviewNames.map(nameMatcher);
  return (input) => {
    const { inputName, type, ttl, record, parsed } = input;
    const { name, errors: nameErrors } = readName(input);
    const reverse = name !== undefined && isReverse(name);
    const dataErrors = record ? recordErrors(input, reverse) : [];
    if (parsed?.fault && dataErrors.length === 0)
      dataErrors.push(changeError("InvalidBatchRequest", parsed.fault));
    const errors = [...dataErrors, ...nameErrors];
    if (ttl !== undefined && (ttl < minTtl || ttl > MAX_TTL))
      errors.unshift(changeError("InvalidTTL", ttl, minTtl, MAX_TTL));
    if (!name) return { errors };
    if (reverse && !["PTR", "CNAME", "TXT"].includes(type))
      errors.push(changeError("RecordInReverseZoneError", inputName, type));
    if (isProtected({ name, type })) errors.push(changeError("HighValueDomainError", inputName));
    if (reviewed.some((matches) => matches(name)))
      errors.push(changeError("RecordRequiresManualReview", inputName));
    return { errors, name };
  };
}

function readName({ inputName, type }: ChangeInput): ReadChange {
  if (type !== "PTR") {
    const errors = hostErrors(inputName);
    return { errors, name: errors.length === 0 ? parseName(inputName) : undefined };
  }
  const address = parseAddress(inputName);
  return address
    ? { errors: [], name: reverseName(address) }
    : { errors: [changeError("InvalidIPAddress", inputName)] };
}

function recordErrors({ type, record = {} }: ChangeInput, reverse: boolean): ChangeError[] {
  const text = (field: string) => String(record[field]);
  if (type === "TXT") return text("text") === "" ? [changeError("InvalidLength", "", 1, MAX_TEXT)] : [];
  if (type === "CNAME") return cnameErrors(text("cname"), reverse);
  // The root says "no such service" (RFC 7505, RFC 2782) or "use the regexp" (RFC 3403).
  const mayBeRoot = ["MX", "SRV", "NAPTR"].includes(type);
  const errors = TARGET_FIELDS.filter(
    (field) => field in record && !(mayBeRoot && text(field) === "."),
  ).flatMap((field) => hostErrors(text(field)));
  if (type !== "NAPTR") return errors;
  if (!/^[USAP]$/.test(text("flags"))) errors.push(changeError("InvalidNaptrFlag", text("flags")));
  if (!/^(?:!.*!)?$/s.test(text("regexp"))) errors.push(changeError("InvalidNaptrRegexp", text("regexp")));
  return errors;
}

function cnameErrors(target: string, reverse: boolean): ChangeError[] {
  if (parseAddress(target.slice(0, -1))?.kind() === "ipv4") return [changeError("InvalidIPv4CName", target)];
  const invalid = changeError("InvalidCname", target, reverse);
  return !reverse && target.includes("/") ? [invalid] : hostErrors(target, invalid);
}

/** A batch takes only host names, which are stricter than DNS's. `name` has its last dot. */
function hostErrors(name: string, invalid = changeError("InvalidDomainName", name)): ChangeError[] {
  const labels = name.replace(/^\*\./, "").split(".").slice(0, -1);
  return [
    ...(labels.every((label) => HOST_LABEL.test(label)) ? [] : [invalid]),
    // On the wire a name is one byte longer.
    ...(name.length >= 2 && name.length < MAX_NAME ? [] : [changeError("InvalidLength", name, 2, MAX_NAME)]),
  ];
}
