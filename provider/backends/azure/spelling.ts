import { BackendError, type Name, parseName, quote, type RecordSet, type SetRef } from "../kit";
import { setFromText, setToText, unescapeText } from "../kit";
import type { Api } from "./apis";

type Properties = Readonly<Record<string, unknown>>;
type Field = readonly [key: string, kind: "number" | "word" | "name" | "text" | "texts"];

const WORD = /"(?:[^"\\]|\\.)*"|\S+/g;
const ADDRESSABLE = /^(?:@|(?:\*|[\w-]+)(?:\.[\w-]+)*)$/;

/** Each type's fields, in the order of a zone file. */
// prettier-ignore
function fieldsOf(type: string, api: Api): readonly Field[] {
  const numbers = (...keys: string[]) => keys.map((key): Field => [key, "number"]);
  switch (type) {
    case "A": return [["ipv4Address", "word"]];
    case "AAAA": return [["ipv6Address", "word"]];
    case "CAA": return [["flags", "number"], ["tag", "word"], ["value", "text"]];
    case "CNAME": return [["cname", "name"]];
    case "MX": return [["preference", "number"], ["exchange", "name"]];
    case "NS": return [["nsdname", "name"]];
    case "PTR": return [["ptrdname", "name"]];
    case "SOA": return [["host", "name"], ["email", "name"], ...numbers("serialNumber", "refreshTime", "retryTime", "expireTime", api.minimumTtl)];
    case "SRV": return [...numbers("priority", "weight", "port"), ["target", "name"]];
    default: return [["value", "texts"]];
  }
}

/** A set's name as Azure has it, if it is one that Azure takes. Only those go into a URL. */
export function labelOf({ name }: SetRef, zone: Name): string | undefined {
  const label = name === zone ? "@" : name.slice(0, -zone.length - 1);
  return name.endsWith(zone) && ADDRESSABLE.test(label) ? label : undefined;
}

export function readName(label: string, zone: Name): Name {
  return label === "@" ? zone : parseName(escapeName(label), zone);
}

/** The records of a set, whether its type has a list of them or just one. */
export function recordsIn(properties: Properties, type: string, api: Api): Properties[] {
  return [properties[api.records[type] ?? ""] ?? []].flat() as Properties[];
}

export function readSet({ name, type }: SetRef, properties: Properties, api: Api): RecordSet {
  const fields = fieldsOf(type, api);
  const values = recordsIn(properties, type, api).map((record) =>
    fields.map((field) => readField(field, record)).join(" "),
  );
  return setFromText({ name, type, ttl: Number(readField([api.ttl, "number"], properties)), values });
}

function readField([key, kind]: Field, record: Properties): string {
  const value = record[key];
  const quoted = (text: unknown) => quote(Buffer.from(String(text)).toString("latin1"));
  if (kind === "texts" && Array.isArray(value)) return value.map(quoted).join(" ");
  if (kind === "number" && typeof value === "number") return String(value);
  if (kind !== "number" && typeof value === "string")
    return kind === "text" ? quoted(value) : kind === "word" ? value : escapeName(value);
  throw new BackendError({ code: "InvalidAnswer", message: `it has no ${key}` });
}

/** The set's TTL and records. `former` are those that it replaces. */
export function writeSet(set: RecordSet, api: Api, former: Properties = {}): Properties {
  const { type, ttl, values } = setToText(set);
  const records = values.map((value) => {
    const words = value.match(WORD) ?? [];
    const fields = fieldsOf(type, api).map(([key, kind], index) => {
      const word = words[index] ?? "";
      if (kind === "texts") return [key, words.map(unquote)];
      if (kind === "text") return [key, unquote(word)];
      // Azure spells its own name servers with a last dot, and asks for other targets without one.
      if (kind === "name" && type !== "NS") return [key, word.replace(/(?<=.)\.$/, "")];
      return [key, kind === "number" ? Number(word) : word];
    });
    return Object.fromEntries(fields) as Properties;
  });
  const key = api.records[type] ?? "";
  if (type !== "SOA") return { [api.ttl]: ttl, [key]: type === "CNAME" ? records[0] : records };
  // The host is Azure's to spell, and a declared serial does not count.
  const [{ host, serialNumber } = {}] = recordsIn(former, type, api);
  return { [api.ttl]: ttl, [key]: { ...records[0], host, serialNumber } };
}

/** The bytes of each quoted string in a value. */
export function stringsIn(value: string): Buffer[] {
  return (value.match(WORD) ?? []).filter((word) => word.startsWith('"')).map(bytesOf);
}

function unquote(word: string): string {
  return bytesOf(word).toString();
}

function bytesOf(word: string): Buffer {
  return Buffer.from(unescapeText(word.slice(1, -1)), "latin1");
}

/** Azure's names have no escapes, so a backslash, a space or an `@` in one stands for itself. */
function escapeName(text: string): string {
  return text.replace(/[^\w.*/-]/gu, (char) =>
    Array.from(Buffer.from(char), (byte) => `\\${String(byte).padStart(3, "0")}`).join(""),
  );
}
