import { isIP } from "node:net";
import { Reply } from "./json-server";

/** An error as the API words it. */
export class Refusal extends Reply {
  constructor(status: number, code: number, message: string, { chain = undefined, headers = {} } = {}) {
    const errors = [{ code, message, error_chain: chain }];
    super(status, { success: false, errors, messages: [], result: null }, headers);
  }
}

function invalid(message: string): never {
  throw new Refusal(400, 1004, "DNS Validation Error", { chain: [{ code: 9000, message }] });
}

const TLSA = "usage selector matching_type certificate$";
const SVCB = "priority target$ value$";
/** The keys of `data`, in the order of the record. Those with a $ are strings, and the others numbers. */
const DATA = {
  CAA: "flags tag$ value$",
  CERT: "type key_tag algorithm certificate$",
  DNSKEY: "flags protocol algorithm public_key$",
  DS: "key_tag algorithm digest_type digest$",
  HTTPS: SVCB,
  LOC: "lat_degrees lat_minutes lat_seconds lat_direction$ long_degrees long_minutes long_seconds long_direction$ altitude size precision_horz precision_vert",
  NAPTR: "order preference flags$ service$ regex$ replacement$",
  SMIMEA: TLSA,
  SRV: "priority weight port target$",
  SSHFP: "algorithm type fingerprint$",
  SVCB,
  TLSA,
  URI: "weight target$",
};
const QUOTED = { CAA: ["value"], NAPTR: ["flags", "service", "regex"], URI: ["target"] };
const WITH_HOST = ["CNAME", "MX", "NS", "PTR"];
const ADDRESSES = ["A", "AAAA", "CNAME"];
const KEYS = "id name type ttl content priority data proxied comment tags settings".split(" ");
const STRINGS = /^"(?:[^"\\]|\\.)*"(?: +"(?:[^"\\]|\\.)*")*$/s;

const dotted = (host: string) => host.replace(/\.?$/, ".");
const quoted = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** The record as it is stored, once `sent` is laid over `old`. */
export function checked(zone, sent, old = {}) {
  for (const key of Object.keys(sent)) if (!KEYS.includes(key)) invalid(`Unknown field ${key}.`);
  const blank = { ttl: 1, proxied: false, comment: null, tags: [], settings: {}, meta: {} };
  const record = { ...blank, ...old, ...sent };
  const { type, ttl, proxied, priority } = record;
  const name = record.name.toLowerCase().replace(/\.$/, "");
  if (!/^(?:\*\.)?[\w/-]+(?:\.[\w/-]+)*$/.test(name)) invalid("DNS name is invalid.");
  const least = zone.plan.legacy_id === "enterprise" ? 30 : 60;
  if (ttl !== 1 && !(ttl >= least && ttl <= 86400))
    invalid(`TTL must be between ${least} and 86400 seconds, or 1 for Automatic.`);
  if (proxied && !ADDRESSES.includes(type)) invalid("This record type cannot be proxied.");
  if (["MX", "URI"].includes(type) && typeof priority !== "number") invalid("priority is a required field.");
  return {
    ...record,
    name: `.${name}`.endsWith(`.${zone.name}`) ? name : `${name}.${zone.name}`,
    ttl: proxied ? 1 : ttl,
    proxiable: ADDRESSES.includes(type),
    content: DATA[type] ? contentOfData(record) : checkedContent(record),
  };
}

function checkedContent({ type, content }) {
  if (typeof content !== "string") invalid("content is a required field.");
  if (type === "A" || type === "AAAA") {
    if (isIP(content) !== (type === "A" ? 4 : 6)) invalid(`Content for ${type} record is invalid.`);
    return type === "A" ? content : new URL(`http://[${content}]`).hostname.slice(1, -1);
  }
  if (WITH_HOST.includes(type)) return content.toLowerCase().replace(/(?<=.)\.$/, "");
  if (type !== "TXT" && type !== "OPENPGPKEY") invalid("DNS record type is invalid.");
  if (content.includes('"') && !STRINGS.test(content)) invalid("The quotation marks are inconsistent.");
  return content;
}

function contentOfData({ type, data }) {
  const words = DATA[type].split(" ").map((field) => {
    const key = field.replace("$", "");
    if (typeof data?.[key] !== (field === key ? "number" : "string"))
      invalid(`${key} is a required data field.`);
    return QUOTED[type]?.includes(key) ? quoted(data[key]) : data[key];
  });
  if (Object.keys(data).length > words.length) invalid("data has an unknown field.");
  return words
    .slice(type === "SRV" ? 1 : 0)
    .join(" ")
    .trim();
}

/** Refuses a record that cannot join the others at its name. */
export function checkNeighbours(zone, record, others) {
  const { type, name } = record;
  const has = (...types) => others.some((other) => types.includes(other.type));
  if (others.some((other) => other.type === type && served(other) === served(record)))
    throw new Refusal(400, 81058, "An identical record already exists.");
  if (type === "CNAME" && has(...ADDRESSES))
    throw new Refusal(400, 81053, "An A, AAAA, or CNAME record with that host already exists.");
  if (ADDRESSES.includes(type) && has("CNAME"))
    throw new Refusal(400, 81054, "A CNAME record with that host already exists.");
  if (ADDRESSES.includes(type) && has("NS") && name !== zone.name)
    throw new Refusal(400, 81056, "NS records with that host already exist.");
  if (type === "DS" && !has("NS")) invalid("A DS record must have a corresponding NS record.");
  const texts = [record, ...others].filter((one) => one.type === "TXT").map(({ content }) => content);
  if (texts.join("").length > 8192) invalid("The TXT records of one name exceed 8192 characters.");
}

/** The record's data, as in a zone file. */
export function served({ type, content, priority, data }): string {
  if (type === "TXT")
    return STRINGS.test(content) ? content : (content.match(/.{1,255}/gs) ?? [""]).map(quoted).join(" ");
  const rank = { MX: priority, URI: priority, SRV: data?.priority }[type];
  const text = WITH_HOST.includes(type) || type === "SRV" ? dotted(content) : content;
  return rank === undefined ? text : `${rank} ${text}`;
}

/** What a client would send for a line such as `www.example.test. 60 A 192.0.2.1`. */
export function fromLine(line: string) {
  const [name, ttl, type, ...words] = line.split(" ");
  const record = { name, type, ttl: Number(ttl) };
  if (type === "MX") return { ...record, priority: Number(words[0]), content: words[1] };
  if (!DATA[type]) return { ...record, content: words.join(" ") };
  const fields = DATA[type].split(" ").map((field, index) => {
    const word = words[index].replace(/^"|"$/g, "");
    return field.endsWith("$") ? [field.slice(0, -1), word.replace(/(?<=.)\.$/, "")] : [field, Number(word)];
  });
  return { ...record, data: Object.fromEntries(fields) };
}
