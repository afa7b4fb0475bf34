import type { Problem } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { Rdata, RecordType, SetRef } from "../../dns/record-set";
import { isReverse } from "../../dns/reverse";
import type { SetChange } from "../../model/change";
import type { Policy } from "../../model/policy";
import { describeSet } from "../../model/validation";
import { toEscapedData } from "../escaped-data";
import { MAX_NAME, MAX_TEXT, RECORD_FIELDS } from "../record-data";
import { wireName } from "../schemas";

const LEAST_TTL = 30;
const REVERSE_TYPES = ["CNAME", "DS", "NS", "PTR", "SOA", "TXT"];
const DS_ALGORITHMS = [3, 5, 6, 7, 8, 10, 12, 13, 14, 15, 16, 253, 254];
const DS_DIGESTS = [1, 2, 3, 4];
const IPV4_MAPPED = `${"\0".repeat(10)}\xff\xff`;

type Limit = [code: string, cause: string, fix: string];

/** Why VinylDNS's own server would refuse a change, or put other bytes in DNS. */
export function beyondUpstream(change: SetChange, zone: Name, policy: Policy): Problem | undefined {
  const { type, after } = change;
  const limit =
    after &&
    (ofType(change, zone) ??
      after.rdata.map((rdata) => ofValue(type, rdata)).find(Boolean) ??
      (after.ttl < LEAST_TTL ? ["InvalidTTL", `takes no TTL under ${LEAST_TTL}`, "raise it"] : undefined) ??
      (policy.dottedNames ? undefined : ofDots(change, zone)));
  if (!limit) return undefined;
  const [code, cause, fix] = limit;
  return { code, message: `${describeSet(change)} cannot be written, because VinylDNS ${cause}`, fix };
}

/** VinylDNS's own server takes no `expected`, so of two owners who write at once, one would lose its values. */
export function notShareable(set: SetRef): Problem {
  return {
    code: "NotShareable",
    message: `${describeSet(set)} cannot be shared, because VinylDNS replaces a set without checking what it held`,
    fix: "declare all of its values in one place, or write to the zone's backend directly",
  };
}

function ofType({ type, before }: SetChange, zone: Name): Limit | undefined {
  if (!RECORD_FIELDS[type]) return ["UnsupportedType", `has no ${type} records`, "remove it"];
  if (before || !isReverse(zone) || REVERSE_TYPES.includes(type)) return undefined;
  return ["RecordInReverseZoneError", `takes no ${type} in a reverse zone`, "remove it"];
}

function ofValue(type: RecordType, rdata: Rdata): Limit | undefined {
  const limit = (cause: string, fix: string): Limit => ["UnsupportedValue", cause, fix];
  const data = toEscapedData(type, rdata);
  const { text, flags, regexp, algorithm, digesttype } = data;
  if (text === "") return limit("cannot write an empty text", "remove that value");
  if ("rdata" in data) {
    return String(text).includes("\\")
      ? limit(
          "cuts text every 255 characters, counting a quote or a backslash as two and a byte beyond ASCII as four",
          "shorten the value, or do without those characters",
        )
      : limit("has no fields for one of its values", "write it as one plain value");
  }
  const most = text === undefined ? MAX_NAME : MAX_TEXT;
  const bounded = [text, data.service, ...nameFields(type).map((key) => data[key])];
  if (bounded.some((field) => String(field).length > most))
    return limit(`takes at most ${most} characters in a field`, "shorten the value");
  if (type === "AAAA" && rdata.startsWith(IPV4_MAPPED))
    return limit("takes an IPv4-mapped address for an IPv4 one", "use an A record");
  if (type === "NAPTR" && !/^[USAP]$/.test(String(flags)))
    return limit("takes only the flags U, S, A and P", "write one of them, in upper case");
  if (type === "NAPTR" && !/^(?:!.*!)?$/.test(String(regexp)))
    return limit("takes only expressions that begin and end with !", "write it as !pattern!replacement!");
  if (
    type === "DS" &&
    !(DS_ALGORITHMS.includes(Number(algorithm)) && DS_DIGESTS.includes(Number(digesttype)))
  )
    return limit(`does not know the algorithm ${algorithm} with the digest type ${digesttype}`, "use others");
  return undefined;
}

function nameFields(type: RecordType): string[] {
  return Object.entries(RECORD_FIELDS[type] ?? {}).flatMap(([key, kind]) => (kind === "name" ? key : []));
}

/** The server's settings may grant exceptions, which its API does not show. */
function ofDots({ name, type, before }: SetChange, zone: Name): Limit | undefined {
  const isFree = ["SRV", "TXT", "NAPTR", "PTR"].includes(type) || (type === "NS" && isReverse(zone));
  const isKept = before && type !== "NS" && type !== "DS";
  if (isFree || isKept || name === zone || !wireName(name, zone).includes(".")) return undefined;
  return [
    "DottedNameError",
    `takes no ${type} with several labels below ${zone}`,
    "use one label or a zone of its own; if the server's dotted-hosts allow it, set dottedNames: true in the policy",
  ];
}
