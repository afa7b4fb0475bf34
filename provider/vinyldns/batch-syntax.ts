import { parseAddress } from "../dns/reverse";
import { MAX_NAME, MAX_TEXT, type RecordData } from "./record-data";

interface ChangeInput {
  readonly inputName: string;
  readonly type: string;
  readonly record?: RecordData;
}

interface ChangeError {
  readonly errorType: string;
  readonly message: string;
}

const TARGET_FIELDS = ["ptrdname", "nsdname", "exchange", "target", "replacement"];
const HOST_LABEL = /^\w(?:[\w/-]{0,61}\w)?$/;
const NAME_RULE = "underscores, and hyphens, joined by dots, and terminated with a dot.";

/** What VinylDNS has against the spelling of a change's name, in its own words. */
export function nameErrors({ inputName, type }: ChangeInput): ChangeError[] {
  if (type !== "PTR") return hostErrors(inputName);
  return unless(parseAddress(inputName), "InvalidIPAddress", `Invalid IP address: "${inputName}".`);
}

/** The same for its record. */
export function recordErrors({ inputName, type, record = {} }: ChangeInput): ChangeError[] {
  const text = (field: string) => String(record[field]);
  if (type === "TXT")
    return lengthErrors(text("text") !== "" && text("text").length <= MAX_TEXT, "", 1, MAX_TEXT + 1);
  if (type === "CNAME")
    return cnameErrors(text("cname"), /(?:^|\.)(?:in-addr|ip6)\.arpa\.$/i.test(inputName));
  // The root says "no such service" (RFC 7505, RFC 2782) or "use the regexp" (RFC 3403).
  const mayBeRoot = ["MX", "SRV", "NAPTR"].includes(type);
  const errors = TARGET_FIELDS.filter(
    (field) => field in record && !(mayBeRoot && text(field) === "."),
  ).flatMap((field) => hostErrors(text(field)));
  if (type !== "NAPTR") return errors;
  const [flags, regexp] = [text("flags"), text("regexp")];
  return errors.concat(
    unless(
      /^[USAP]$/.test(flags),
      "InvalidNaptrFlag",
      `Invalid NAPTR flag value: '${flags}'. Valid NAPTR flag value must be U, S, A or P.`,
    ),
    unless(
      /^(?:!.*!)?$/s.test(regexp),
      "InvalidNaptrRegexp",
      `Invalid NAPTR regexp value: '${regexp}'. Valid NAPTR regexp value must start and end with '!'.`,
    ),
  );
}

function cnameErrors(target: string, slashes: boolean): ChangeError[] {
  const message = `Invalid Cname: "${target}", valid cnames must be letters, numbers, ${slashes ? "slashes, " : ""}${NAME_RULE}`;
  const invalid = { errorType: "InvalidCname", message };
  return !slashes && target.includes("/") ? [invalid] : hostErrors(target, invalid);
}

/** A batch takes only host names, which are stricter than DNS's. `name` has its last dot. */
function hostErrors(name: string, invalid?: ChangeError): ChangeError[] {
  const labels = name.replace(/^\*\./, "").split(".").slice(0, -1);
  const message = `Invalid domain name: "${name}", valid domain names must be letters, numbers, ${NAME_RULE}`;
  return [
    ...(labels.every((label) => HOST_LABEL.test(label))
      ? []
      : [invalid ?? { errorType: "InvalidDomainName", message }]),
    // On the wire a name is one byte longer.
    ...lengthErrors(name.length >= 2 && name.length < MAX_NAME, name, 2, MAX_NAME),
  ];
}

function lengthErrors(fits: boolean, text: string, least: number, most: number): ChangeError[] {
  return unless(
    fits,
    "InvalidLength",
    `Invalid length: "${text}", length needs to be between ${least} and ${most} characters.`,
  );
}

function unless(sound: unknown, errorType: string, message: string): ChangeError[] {
  return sound ? [] : [{ errorType, message }];
}
