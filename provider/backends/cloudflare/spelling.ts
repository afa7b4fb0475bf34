import { quote, type Rdata, type RecordSet, setFromText, setToText, unescapeText } from "../kit";
import type { DnsRecord } from "./records";

/** The fields in which the API holds one value. */
export type Value = Pick<DnsRecord, "content" | "priority" | "data">;

/** A `name` has no last dot, and a `text` no quotes or escapes. `bytes` and `rest` take all the remaining words. */
type Kind = "number" | "word" | "name" | "text" | "bytes" | "rest";

const TLSA = { usage: "number", selector: "number", matching_type: "number", certificate: "bytes" } as const;
const SVCB = { priority: "number", target: "word", value: "rest" } as const;

/** Each type's fields, in the order of a zone file. All but `content` and `^priority` are inside `data`. */
// prettier-ignore
const FIELDS: Partial<Record<string, Record<string, Kind>>> = {
  A: { content: "word" },
  AAAA: { content: "word" },
  CAA: { flags: "number", tag: "word", value: "text" },
  CERT: { type: "number", key_tag: "number", algorithm: "number", certificate: "bytes" },
  CNAME: { content: "name" },
  DNSKEY: { flags: "number", protocol: "number", algorithm: "number", public_key: "bytes" },
  DS: { key_tag: "number", algorithm: "number", digest_type: "number", digest: "bytes" },
  HTTPS: SVCB,
  LOC: {
    lat_degrees: "number", lat_minutes: "number", lat_seconds: "number", lat_direction: "word",
    long_degrees: "number", long_minutes: "number", long_seconds: "number", long_direction: "word",
    altitude: "number", size: "number", precision_horz: "number", precision_vert: "number",
  },
  MX: { "^priority": "number", content: "name" },
  NAPTR: { order: "number", preference: "number", flags: "text", service: "text", regex: "text", replacement: "word" },
  NS: { content: "name" },
  OPENPGPKEY: { content: "bytes" },
  PTR: { content: "name" },
  SMIMEA: TLSA,
  SRV: { priority: "number", weight: "number", port: "number", target: "name" },
  SSHFP: { algorithm: "number", type: "number", fingerprint: "bytes" },
  SVCB,
  TLSA,
  TXT: { content: "rest" },
  URI: { "^priority": "number", weight: "number", target: "text" },
};

const WORD = /(?:"(?:[^"\\]|\\.)*"|[^\s"\\]|\\.)+/gs;
const STRING = /"((?:[^"\\]|\\.)*)"/gs;
const UP_TO_255 = /.{1,255}/gs;

export function withoutLastDot(name: string): string {
  return name === "." ? name : name.slice(0, -1);
}

/** `rdata` has no options. */
export function toValue(set: RecordSet, rdata: Rdata): Value {
  const [text = ""] = setToText({ ...set, rdata: [rdata] }).values;
  const words: string[] = text.match(WORD) ?? [];
  // A zone file has mnemonics for these two numbers.
  if (set.type === "CERT") {
    const bytes = Buffer.from(rdata, "latin1");
    words.splice(0, 3, ...[bytes.readUInt16BE(0), bytes.readUInt16BE(2), bytes.readUInt8(4)].map(String));
  }
  const fields = Object.entries(FIELDS[set.type] ?? {}).map(
    ([key, kind], index) => [key, toField(kind, words.slice(index))] as const,
  );
  const { content, "^priority": priority, ...data } = Object.fromEntries(fields);
  return { content, priority, data: content === undefined ? data : undefined } as Value;
}

function toField(kind: Kind, words: readonly string[]): string | number {
  const [word = ""] = words;
  if (kind === "number") return parseFloat(word);
  if (kind === "name") return withoutLastDot(word);
  if (kind === "text") return Buffer.from(unescapeText(word.slice(1, -1)), "latin1").toString();
  return kind === "word" ? word : words.join(kind === "rest" ? " " : "");
}

/** Throws if the fields make no value of the type. */
export function fromValue(type: string, { content, priority, data }: Value): Rdata {
  const all: Record<string, unknown> = { ...data, content, "^priority": priority ?? data?.priority };
  const words = Object.entries(FIELDS[type] ?? {}).map(([key, kind]) => {
    const field = all[key];
    const word = typeof field === "string" || typeof field === "number" ? String(field) : "";
    return type === "TXT" ? txtStrings(word) : kind === "text" ? quote(octetsOf(word)) : word;
  });
  return setFromText({ name: ".", type, ttl: 0, values: [words.join(" ")] }).rdata[0] as Rdata;
}

/** Older records hold their text without quotes, and Cloudflare splits a long string only as it serves it. */
function txtStrings(content: string): string {
  const isQuoted = content.includes('"') && content.replace(STRING, "").trim() === "";
  const strings = isQuoted
    ? [...content.matchAll(STRING)].map(([, text = ""]) => unescapeText(text))
    : [octetsOf(content)];
  return strings
    .flatMap((octets) => octets.match(UP_TO_255) ?? [""])
    .map(quote)
    .join(" ");
}

function octetsOf(text: string): string {
  return Buffer.from(text).toString("latin1");
}
