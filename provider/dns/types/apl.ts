import { WireReader } from "../wire";
import { ipv4, ipv6, parseIpv4, parseIpv6 } from "./address";
import { cite, type Codec, type Field, invalid, type Octets } from "./codec";
import { integerOctets, parseInteger } from "./numbers";
import { optional, repeated } from "./strings";

const ITEM = /^(!?)([12]):([^/]+)\/(\d+)$/;
const NEGATED = 0x80;
const FAMILIES = new Map([
  [1, { bytes: 4, parse: parseIpv4, field: ipv4 }],
  [2, { bytes: 16, parse: parseIpv6, field: ipv6 }],
]);

function parseItem(text: string): Octets {
  const [, negated, code, address = "", length = ""] = ITEM.exec(text) ?? [];
  const family = FAMILIES.get(Number(code));
  if (!family) throw invalid(`${cite(text)} is not 1:IPV4/LENGTH or 2:IPV6/LENGTH`);
  const prefix = parseInteger(length, "prefix length", family.bytes * 8);
  const part = family.parse(address).replace(/\0+$/, "");
  const size = part.length | (negated ? NEGATED : 0);
  return integerOctets(Number(code), 2) + String.fromCharCode(prefix, size) + part;
}

function formatItem(reader: WireReader): string {
  const [code, prefix, size] = [reader.u16(), reader.u8(), reader.u8()];
  const part = reader.bytes(size & ~NEGATED);
  const family = FAMILIES.get(code);
  if (!family || prefix > family.bytes * 8 || part.length > family.bytes || part.at(-1) === 0) {
    throw invalid("an item is not an IPv4 or IPv6 prefix in its shortest form");
  }
  const address = family.field.format(new WireReader(Buffer.concat([part], family.bytes)));
  return `${size & NEGATED ? "!" : ""}${code}:${address}/${prefix}`;
}

const item: Field = { parse: (input) => parseItem(input.take("item")), format: formatItem };

/** RFC 3123. The list may be empty. */
export const APL: Codec = { example: "1:192.0.2.0/24 !2:2001:db8::/32", fields: [optional(repeated(item))] };
