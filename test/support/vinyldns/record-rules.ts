import { isIPv4, isIPv6 } from "node:net";
import { FIELDS } from "./dnsjava";
import { ensure } from "./refusal";

export const isReverse = (name) => /(?:in-addr|ip6)\.arpa\.$/.test(name);
export const isDotted = (name, zone) => name !== zone.name && name.includes(".");
export const failing = (checks) => Object.keys(checks).filter((message) => !checks[message]);

/** DnsJsonProtocol's reading of one record. Fields that it does not know, such as `rdata`, are dropped. */
export function readRecord(type, record) {
  ensure(FIELDS[type], 400, { errors: ["Invalid RecordType"] });
  const missing = FIELDS[type].filter((key) => record[key] === undefined);
  ensure(missing.length === 0, 400, { errors: missing.map((key) => `Missing ${type}.${key}`) });
  const { address, text = "", flags, regexp, algorithm, digesttype } = record;
  const errors = failing({
    "A must be a valid IPv4 Address": type !== "A" || isIPv4(address),
    "AAAA must be a valid IPv6 Address": type !== "AAAA" || isIPv6(address),
    [`${type} record must be less than 64764 characters`]: text.length < 64764,
    "Invalid NAPTR.flag. Valid NAPTR flag value must be U, S, A or P":
      type !== "NAPTR" || ["U", "S", "A", "P"].includes(flags),
    "Invalid NAPTR.regexp. Valid NAPTR regexp value must start and end with '!' or can be empty":
      !regexp || (regexp.startsWith("!") && regexp.endsWith("!")),
    [`Algorithm ${algorithm} is not a supported DNSSEC algorithm`]:
      type !== "DS" || [3, 5, 6, 7, 8, 10, 12, 13, 14, 15, 16, 253, 254].includes(algorithm),
    [`Digest Type ${digesttype} is not a supported DS record digest type`]:
      type !== "DS" || (digesttype >= 1 && digesttype <= 4),
  });
  ensure(errors.length === 0, 400, { errors });
  return Object.fromEntries(FIELDS[type].map((key) => [key, record[key]]));
}

export function readSet({ name, type, ttl, records, ownerGroupId }, zone) {
  const errors = failing({
    "Record name cannot contain spaces": !name.includes(" "),
    "RecordSet.ttl must be a positive signed 32 bit number greater than or equal to 30": ttl >= 30,
    "CNAME record sets cannot contain multiple records": type !== "CNAME" || records.length <= 1,
  });
  ensure(errors.length === 0, 400, { errors });
  return {
    name: ["@", zone.name, zone.name.slice(0, -1)].includes(name) ? zone.name : name,
    type,
    ttl,
    records: records.map((record) => readRecord(type, record)),
    ownerGroupId,
  };
}

/** RecordSetValidations, for a create or, with `old`, an update. `dottedZones` are those with a dotted-hosts grant. */
export function checkSet(set, old, zone, dottedZones) {
  const { name, type } = set;
  const others = zone.sets.filter((other) => other.name === name && other !== old);
  const rival = others.find((other) => other.type === type || [other.type, type].includes("CNAME"));
  ensure(
    !rival,
    409,
    `RecordSet with name ${name} and type ${rival?.type} already exists in zone ${zone.name}`,
  );
  const reverse = isReverse(zone.name);
  const mayHaveDots =
    ["SRV", "TXT", "NAPTR", "PTR"].includes(type) ||
    (["NS", "SOA"].includes(type) && reverse) ||
    (old && !["NS", "SOA", "DS"].includes(type)) ||
    dottedZones.includes(zone.name);
  const [error] = failing({
    [`${type} is not valid in ${reverse ? "reverse" : "forward"} lookup zone.`]:
      old || ["CNAME", "SOA", "TXT", "NS", "DS"].includes(type) || reverse === (type === "PTR"),
    [`Record with name ${name} and type ${type} is a dotted host which is not allowed in zone ${zone.name}`]:
      mayHaveDots || !isDotted(name, zone),
    [`Record with name ${name} is an ${type} record at apex and cannot be added`]:
      name !== zone.name || !["NS", "DS", "CNAME"].includes(type),
    [`DS record [${name}] is invalid because there is no NS record with that name`]:
      type !== "DS" || others.some((other) => other.type === "NS"),
  });
  ensure(!error, 422, error);
}

export function checkDelete({ name, type }, zone) {
  ensure(type !== "SOA", 422, "SOA records cannot be deleted");
  const isApexNs = type === "NS" && name === zone.name;
  ensure(!isApexNs, 422, `Record with name ${name} is an NS record at apex and cannot be edited`);
}
