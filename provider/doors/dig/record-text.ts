import { domainToUnicode } from "node:url";
import { UserError } from "../../base/problems";
import { keyTag } from "../../dns/delegation";
import type { IncomingRecord } from "../../dns/message";
import { escapeLabel, type Label } from "../../dns/name";
import { formatRdata, readRdata } from "../../dns/rdata";
import { typeCode, typeFromCode } from "../../dns/record-type";
import { ALGORITHMS } from "../../dns/types/dnssec";
import { nameOctets } from "../../dns/types/names";
import { CODECS } from "../../dns/types/registry";
import { WireReader } from "../../dns/wire";
import type { Query } from "./settings";
import { CLASSES } from "./values";

export interface Style extends Query {
  readonly split?: number;
}

const LINE_BREAK = "\n\t\t\t\t";
const SOA_TIMERS = ["refresh", "retry", "expire", "minimum"];
const UNITS = [
  ["week", 604_800],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;
/** The indirect and private ones, from 252 on, are shown by number. */
const ALGORITHM_NAMES = new Map(
  Object.entries(ALGORITHMS).flatMap(([name, code]) => (code < 252 ? [[code, name]] : [])),
);
const TSIG_ERRORS: Record<number, string> = {
  0: "NOERROR",
  16: "BADSIG",
  17: "BADKEY",
  18: "BADTIME",
  22: "BADTRUNC",
};
const KEYS = ["DNSKEY", "CDNSKEY", "KEY"];
const DIGESTS = ["DS", "CDS", "DLV", "TA", "ZONEMD"];
/** The types whose last field is hex or base64. */
const ENDS_IN_BYTES = [
  ...KEYS,
  ...DIGESTS,
  "RRSIG",
  "SIG",
  "SSHFP",
  "TLSA",
  "SMIMEA",
  "CERT",
  "OPENPGPKEY",
  "DHCID",
];

export function nameText(labels: readonly Label[], { idnout }: Style): string {
  const spell = (label: Label) =>
    (idnout && /^xn--[a-z0-9-]+$/i.test(label) && domainToUnicode(label)) || escapeLabel(label);
  return labels.map((label) => `${spell(label)}.`).join("") || ".";
}

export function questionLine(labels: readonly Label[], type: number, klass: number, style: Style): string {
  const [, classColumn, typeColumn] = columnsOf(style);
  return `;${aligned(nameText(labels, style), [classText(klass, style), classColumn], [typeText(type, style), typeColumn])}`;
}

export function recordLine(message: Buffer, record: IncomingRecord, style: Style): string {
  const [ttlColumn, classColumn, typeColumn, dataColumn] = columnsOf(style);
  const ttl = style.ttlunits
    ? durationText(record.ttl, (count, unit) => count + unit.charAt(0)).join("")
    : String(record.ttl);
  return aligned(
    nameText(new WireReader(message, record.offset).labels(), style),
    style.ttlid && [ttl, ttlColumn],
    style.showClass && [classText(record.class, style), classColumn],
    [typeText(typeCode(record.type), style), typeColumn],
    [dataText(message, record, style), dataColumn],
  );
}

export function dataText(message: Buffer, record: IncomingRecord, style: Style): string {
  const { type } = record;
  const { multiline, crypto, rrcomments = multiline } = style;
  const [gap, open, close] = multiline ? [LINE_BREAK, "( ", " )"] : [" ", "", ""];
  const words = (text: string) =>
    text
      .match(new RegExp(`.{1,${(style.split ?? (multiline ? 44 : 56)) || text.length || 1}}`, "g"))
      ?.join(gap) ?? "";
  const { fields, bytes } = fieldsOf(message, record, style);
  if (!fields || style.unknownformat)
    return `\\# ${bytes.length}${bytes.length > 0 ? ` ${open}${words(bytes.toString("hex").toUpperCase())}${close}` : ""}`;

  if (type === "TSIG")
    return `${fields.slice(0, 4).join(" ")}${fields[4] ? `${multiline ? " (" : ""}${gap}${words(fields[4])}${close}` : ""} ${fields.slice(5).join(" ")}`;
  if (type === "SOA" && multiline) {
    const lines = fields.slice(2).map((number, index) => {
      const note = index === 0 ? "serial" : `${SOA_TIMERS[index - 1]} (${longDuration(Number(number))})`;
      return rrcomments ? `${number.padEnd(10)} ; ${note}` : number;
    });
    return `${fields[0]} ${fields[1]} (${gap}${lines.join(gap)}${rrcomments ? gap : ""})`;
  }
  if (type === "NSEC3" && multiline)
    return `${fields.slice(0, 4).join(" ")} (${gap}${fields.slice(4).filter(Boolean).join(gap)} )`;
  if (!ENDS_IN_BYTES.includes(type)) return fields.filter(Boolean).join(" ");

  const isKey = KEYS.includes(type) && bytes.length > 6;
  const shown = words((fields.pop() ?? "").replaceAll(" ", ""));
  if (fields.length === 0)
    return (
      open +
      (crypto || type === "DHCID" ? shown : "[omitted]") +
      close +
      (type === "DHCID" && multiline && bytes.length > 2
        ? ` ; ${bytes.readUInt16BE(0)} ${bytes[2]} ${bytes.length - 3}`
        : "")
    );
  const signs = type === "RRSIG" || type === "SIG";
  const tail = crypto
    ? shown
    : isKey
      ? `[key id = ${keyTag(bytes)}]`
      : signs || DIGESTS.includes(type)
        ? "[omitted]"
        : shown;
  const head = `${fields.slice(0, 4).join(" ")}${multiline ? " (" : ""}${gap}${signs ? fields.slice(4).join(" ") + gap : ""}`;
  if (!isKey || !rrcomments) return head + tail + close;
  const flags = bytes.readUInt16BE(0);
  const role = `${flags & 0x80 ? "revoked " : ""}${flags & 1 ? "KSK" : "ZSK"}`;
  return `${head}${tail}${gap}${multiline ? ")" : ""} ; ${role}; alg = ${ALGORITHM_NAMES.get(bytes.readUInt8(3)) ?? bytes[3]} ; key id = ${keyTag(bytes)}`;
}

export function longDuration(seconds: number): string {
  return durationText(seconds, (count, unit) => `${count} ${unit}${count === 1 ? "" : "s"}`).join(" ");
}

/** Unlike the planner's copy of a record, this one keeps the case of its names. */
function fieldsOf(
  message: Buffer,
  record: IncomingRecord,
  style: Style,
): { fields?: string[]; bytes: Buffer } {
  const { type, dataOffset, dataLength } = record;
  const sent = message.subarray(dataOffset, dataOffset + dataLength);
  const reader = new WireReader(message, dataOffset, dataOffset + dataLength);
  try {
    if (type === "TSIG") return { fields: tsigFields(reader, style), bytes: sent };
    const codec = CODECS.get(type);
    const canonical = readRdata(type, message, dataOffset, dataLength);
    if (!codec || canonical === "" || /^(?:\\#|alias) /.test(formatRdata(type, canonical)))
      return { bytes: sent };
    const parts = codec.fields.map((field) => {
      const start = reader.offset;
      if (!field.expand) return { text: field.format(reader), bytes: message.subarray(start, reader.offset) };
      const labels = reader.labels();
      return { text: nameText(labels, style), bytes: Buffer.from(nameOctets(labels), "latin1") };
    });
    return { fields: parts.map(({ text }) => text), bytes: Buffer.concat(parts.map(({ bytes }) => bytes)) };
  } catch (error) {
    if (error instanceof UserError) return { bytes: sent };
    throw error;
  }
}

function tsigFields(reader: WireReader, style: Style): string[] {
  const sized = () => {
    const bytes = reader.bytes(reader.u16());
    return [bytes.length, bytes.toString("base64")];
  };
  const start = [
    nameText(reader.labels(), style),
    reader.bytes(6).readUIntBE(0, 6),
    reader.u16(),
    ...sized(),
    reader.u16(),
  ];
  const error = reader.u16();
  return [...start, TSIG_ERRORS[error] ?? error, ...sized()].map(String);
}

function durationText(seconds: number, spell: (count: number, unit: string) => string): string[] {
  let left = seconds;
  return UNITS.flatMap(([unit, size]) => {
    const count = Math.floor(left / size);
    left %= size;
    return count > 0 || (size === 1 && seconds === 0) ? spell(count, unit) : [];
  });
}

function classText(code: number, { unknownformat }: Style): string {
  return (!unknownformat && Object.keys(CLASSES).find((name) => CLASSES[name] === code)) || `CLASS${code}`;
}

function typeText(code: number, { unknownformat }: Style): string {
  return unknownformat ? `TYPE${code}` : typeFromCode(code);
}

/** Where the TTL, the class, the type and the data start. */
function columnsOf({ multiline, ttlid, showClass }: Style): [number, number, number, number] {
  if (multiline || (!ttlid && !showClass)) return [24, 24, 24, 32];
  return ttlid && showClass ? [24, 32, 40, 48] : [24, 24, 32, 40];
}

/** Tabs lead to each cell's column. Past it, one step of white space does. */
function aligned(first: string, ...cells: ([text: string, column: number] | false)[]): string {
  let [line, column] = [first, Buffer.byteLength(first)];
  for (const [text, wanted] of cells.filter((cell) => cell !== false)) {
    const to = Math.max(wanted, column + 1);
    const tabs = (to >> 3) - (column >> 3);
    line += "\t".repeat(tabs) + " ".repeat(tabs > 0 ? to % 8 : to - column) + text;
    column = to + text.length;
  }
  return line;
}
