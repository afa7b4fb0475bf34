import type { WireReader } from "../wire";
import { ipv4, ipv6, parseIpv4, parseIpv6 } from "./address";
import { fromBase64, toBase64 } from "./binary";
import { cite, invalid, type Octets } from "./codec";
import { integerOctets, parseInteger } from "./numbers";
import { counted, quote } from "./strings";

/** The value of one SVCB key (RFC 9460 section 7). `parse` is given text whose master-file escapes are resolved. */
interface Param {
  readonly name: string;
  parse(text: Octets): Octets;
  /** Gives "" for a key that stands alone. */
  format(reader: WireReader): string;
}

export const KEY = { mandatory: 0, alpn: 1, noDefaultAlpn: 2 } as const;
const FIRST_LATER_KEY = 7;
const INVALID_KEY = 0xffff;

/** By key number. */
const PARAMS: readonly Param[] = [
  {
    name: "mandatory",
    parse(text) {
      const keys = text.split(",").map((name) => integerOctets(keyNumber(name), 2));
      return keys.sort().join("");
    },
    format(reader) {
      let last: number = KEY.mandatory;
      return formatList(reader, () => {
        const key = reader.u16();
        if (key <= last)
          throw invalid("mandatory lists itself, or a key twice or out of order", "list each other key once");
        last = key;
        return keyName(key);
      });
    },
  },
  {
    name: "alpn",
    parse(text) {
      if (!/^(?:[^\\]|\\[,\\])*$/.test(text))
        throw invalid(`the alpn list ${cite(text)} has a broken escape`);
      const ids = Array.from(`${text},`.matchAll(/((?:[^,\\]|\\.)*),/gs), ([, id = ""]) => id);
      return ids.map((id) => counted(id.replace(/\\(.)/gs, "$1"), "protocol")).join("");
    },
    format: (reader) => quote(formatList(reader, formatProtocol)),
  },
  flag("no-default-alpn"),
  {
    name: "port",
    parse: (text) => integerOctets(parseInteger(text, "port", 0xffff), 2),
    format: (reader) => String(reader.u16()),
  },
  {
    name: "ipv4hint",
    parse: (text) => text.split(",").map(parseIpv4).join(""),
    format: (reader) => formatList(reader, () => ipv4.format(reader)),
  },
  {
    name: "ech",
    parse: (text) => fromBase64(text, "ech value"),
    format: (reader) => toBase64(reader.octets(reader.remaining)),
  },
  {
    name: "ipv6hint",
    parse: (text) => text.split(",").map(parseIpv6).join(""),
    format: (reader) => formatList(reader, () => ipv6.format(reader)),
  },
  {
    name: "dohpath",
    parse: (text) => text,
    format(reader) {
      const path = reader.octets(reader.remaining);
      if (path.startsWith("/") && /\{[+#./;?&]?(?:[^{},]+,)*dns[,:*}]/.test(path)) return quote(path);
      throw invalid(
        `the dohpath ${cite(path)} is not a path with the variable dns`,
        "write one such as /dns-query{?dns}",
      );
    },
  },
  flag("ohttp"),
];

export function keyNumber(name: string): number {
  const known = PARAMS.findIndex((param) => param.name === name);
  const key = known >= 0 ? known : Number(/^key(0|[1-9]\d*)$/.exec(name)?.[1]);
  if (key < INVALID_KEY) return key;
  const names = PARAMS.map((param) => param.name).join(", ");
  throw invalid(`${cite(name)} is not a service key`, `use ${names}, or key0 to key${INVALID_KEY - 1}`);
}

/** Keys that came after RFC 9460 go by number, which every server reads. */
export function keyName(key: number): string {
  return (key < FIRST_LATER_KEY ? PARAMS[key]?.name : undefined) ?? `key${key}`;
}

/** After a key written by number, the text is the value's bytes. */
export function parseParamValue(name: string, text: Octets): Octets {
  return PARAMS.find((param) => param.name === name)?.parse(text) ?? text;
}

export function formatParam(key: number, reader: WireReader): string {
  if (key === INVALID_KEY) throw invalid(`key${INVALID_KEY} is reserved`);
  const value =
    PARAMS[key]?.format(reader) ?? (reader.remaining > 0 ? quote(reader.octets(reader.remaining)) : "");
  if (reader.remaining > 0) throw invalid(`the value of ${keyName(key)} is too long`);
  return value === "" ? keyName(key) : `${keyName(key)}=${value}`;
}

function flag(name: string): Param {
  return {
    name,
    parse(text) {
      if (text !== "") throw invalid(`${name} takes no value`, "write the key alone");
      return text;
    },
    format: () => "",
  };
}

function formatList(reader: WireReader, formatItem: (reader: WireReader) => string): string {
  const items = [formatItem(reader)];
  while (reader.remaining > 0) items.push(formatItem(reader));
  return items.join(",");
}

function formatProtocol(reader: WireReader): string {
  const id = reader.octets(reader.u8());
  if (id === "") throw invalid("alpn has an empty protocol", "list protocols as in alpn=h2,h3");
  return id.replace(/[,\\]/g, "\\$&");
}
