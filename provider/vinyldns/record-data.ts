import { createHash } from "node:crypto";
import { z } from "zod";
import { UserError } from "../base/problems";
import { parseName, ROOT } from "../dns/name";
import { formatRdata, parseRdata } from "../dns/rdata";
import { type Rdata, rdataBytes, type RecordSet, type RecordType } from "../dns/record-set";
import { tokenizeValue } from "../dns/tokenizer";
import { quote, unescapeText } from "../dns/types/strings";
import { txtFromBytes, txtStrings } from "../dns/types/txt";
import { toWire, withoutOptions } from "../dns/types/value-options";
import { isTextType } from "../model/spelling";

/** One record as VinylDNS's API has it. `rdata`, master-file text, is our addition for what its fields cannot say. */
export type RecordData = Record<string, string | number>;

/** The longest name and text that VinylDNS takes. */
export const MAX_NAME = 255;
export const MAX_TEXT = 64_763;

/** The types that its batches take. */
export const BATCH_TYPES = ["A", "AAAA", "CNAME", "PTR", "TXT", "MX", "NS", "SRV", "NAPTR"];

export const recordDataSchema = z.record(z.string(), z.union([z.string(), z.number()]));

/** Each type's fields, in the order of its master-file text. */
export const RECORD_FIELDS: Readonly<
  Record<RecordType, Readonly<Record<string, "number" | "name" | "word" | "string">>>
> = {
  A: { address: "word" },
  AAAA: { address: "word" },
  CNAME: { cname: "name" },
  NS: { nsdname: "name" },
  PTR: { ptrdname: "name" },
  TXT: { text: "string" },
  SPF: { text: "string" },
  MX: { preference: "number", exchange: "name" },
  SRV: { priority: "number", weight: "number", port: "number", target: "name" },
  NAPTR: {
    order: "number",
    preference: "number",
    flags: "string",
    service: "string",
    regexp: "string",
    replacement: "name",
  },
  SSHFP: { algorithm: "number", type: "number", fingerprint: "word" },
  DS: { keytag: "number", algorithm: "number", digesttype: "number", digest: "word" },
  SOA: {
    mname: "name",
    rname: "name",
    serial: "number",
    refresh: "number",
    retry: "number",
    expire: "number",
    minimum: "number",
  },
};

export function toRecordData(type: RecordType, rdata: Rdata): RecordData {
  const text = formatRdata(type, rdata);
  const fields = Object.entries(RECORD_FIELDS[type] ?? {});
  if (fields.length === 0 || /^(?:\\#|alias) /.test(text)) return { rdata: text };
  const tokens = tokenizeValue(text).map((token) => token.text);
  const data: RecordData = isTextType(type)
    ? { text: Buffer.concat(txtStrings(rdata)).toString() }
    : Object.fromEntries(
        fields.map(([key, kind], index) => {
          const token = index === fields.length - 1 ? tokens.slice(index).join("") : (tokens[index] ?? "");
          return [
            key,
            kind === "number"
              ? Number(token)
              : kind === "string"
                ? Buffer.from(unescapeText(token), "latin1").toString()
                : token,
          ];
        }),
      );
  return fromRecordData(type, data) === withoutOptions(rdata) ? data : { ...data, rdata: text };
}

/** Every name in it is absolute, with or without its last dot. */
export function fromRecordData(type: RecordType, data: RecordData): Rdata {
  const parse = (text: string) => parseRdata(type, text, (name) => parseName(name, ROOT));
  const fields = Object.entries(RECORD_FIELDS[type] ?? {});
  if (typeof data.rdata === "string") {
    const exact = parse(data.rdata);
    // A client that knows nothing of `rdata` sends it back beside the fields that it has edited.
    const shown = fields.some(([key]) => key in data) ? toRecordData(type, exact) : {};
    if (fields.every(([key]) => data[key] === shown[key])) return exact;
  }
  const [missing] =
    fields.length === 0 ? ["rdata"] : fields.flatMap(([key]) => (data[key] === undefined ? key : []));
  if (missing) throw new UserError({ code: "InvalidRecordData", message: `Missing ${type}.${missing}` });
  if (isTextType(type)) return txtFromBytes(Buffer.from(String(data.text)));
  const words = fields.map(([key, kind]) => {
    const text = String(data[key]);
    if (kind === "string") return quote(Buffer.from(text).toString("latin1"));
    if (kind === "name") return parseName(text.trim());
    if (/^[\w:.+-]+$/.test(text)) return text;
    throw new UserError({ code: "InvalidRecordData", message: `${type}.${key} is not valid` });
  });
  return parse(words.join(" "));
}

/** What `?expected=` carries, so that a change is refused if the set is no longer the one that was read. */
export function setDigest({ ttl, rdata }: Pick<RecordSet, "ttl" | "rdata">): string {
  const records = rdata.map((one) => rdataBytes(toWire(one)).toString("hex")).sort();
  return createHash("sha256")
    .update([ttl, ...records].join("\n"))
    .digest("hex");
}
