import ipaddr from "ipaddr.js";
import { isWithin, labelsOf, type Name, nameFromLabels, parentOf } from "./name";

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

const IN_ADDR = "in-addr.arpa." as Name;
const IP6 = "ip6.arpa." as Name;
/** The label of an RFC 2317 zone: `64/26`, `64-26` or `64-127`. */
const CLASSLESS = /^(\d{1,3})([/-])(\d{1,3})$/;

export function isReverse(name: Name): boolean {
  return isWithin(name, IN_ADDR) || isWithin(name, IP6);
}

/** Only the usual spellings: the library would also read `1` and `0x7f.1` as addresses. */
export function parseAddress(text: string): Address | undefined {
  return ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv6.isValid(text)
    ? ipaddr.parse(text)
    : undefined;
}

export interface AddressRange {
  readonly base: Address;
  /** The length of the prefix. */
  readonly bits: number;
  /** Whether a reverse name stands for one of its addresses. */
  readonly covers: (name: Name) => boolean;
}

/** Reads `192.0.2.0/24` or a single address. */
export function parseRange(text: string): AddressRange | undefined {
  const [, start = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const base = parseAddress(start);
  const width = base?.kind() === "ipv4" ? 32 : 128;
  const bits = Number(prefix ?? width);
  if (!base || bits > width) return undefined;
  const covers = (name: Name) => {
    const address = addressOf(name);
    return address?.kind() === base.kind() && address.match(base, bits);
  };
  return { base, bits, covers };
}

/** A glob that the reverse names of all the range's addresses fit, those in classless zones too. */
export function reverseGlob({ base, bits }: AddressRange): string {
  const [labelBits, count] = base.kind() === "ipv4" ? [8, 4] : [4, 32];
  const labels = labelsOf(reverseName(base));
  const free = count - Math.floor(bits / labelBits);
  return `${free > 0 ? "*." : `${labels[0]}.*`}${labels.slice(Math.max(free, 1)).join(".")}.`;
}

/** The address that a reverse name stands for, if it is a whole one. */
export function addressOf(name: Name): Address | undefined {
  const labels = labelsOf(name).slice(0, -2).reverse();
  if (isWithin(name, IN_ADDR)) {
    const octets = labels.length === 5 && /[/-]/.test(labels[3] ?? "") ? labels.toSpliced(3, 1) : labels;
    return octets.every((octet) => /^\d+$/.test(octet)) ? parseAddress(octets.join(".")) : undefined;
  }
  if (!isWithin(name, IP6) || labels.length !== 32 || labels.some((label) => !/^[0-9a-f]$/.test(label)))
    return undefined;
  return ipaddr.fromByteArray([...Buffer.from(labels.join(""), "hex")]);
}

export function reverseName(address: Address): Name {
  const bytes = address.toByteArray();
  const v4 = address.kind() === "ipv4";
  const digits = v4 ? bytes.map(String) : [...Buffer.from(bytes).toString("hex")];
  return nameFromLabels([...digits.reverse(), ...labelsOf(v4 ? IN_ADDR : IP6)]);
}

/** The name that an address has in a reverse zone, classless or not, if the zone holds it. */
export function nameOfAddressIn(zone: Name, address: Address): Name | undefined {
  const name = reverseName(address);
  return isWithin(name, zone) ? name : nameInClasslessZone(name, zone);
}

/** The name that `name`, a whole IPv4 reverse name, has in a classless zone, if the zone's range holds it. */
export function nameInClasslessZone(name: Name, zone: Name): Name | undefined {
  const [label = "", ...rest] = labelsOf(zone);
  const [, start, separator, end] = CLASSLESS.exec(label) ?? [];
  if (start === undefined || parentOf(name) !== parentOf(zone)) return undefined;
  const [first, second] = [Number(start), Number(end)];
  const size = 2 ** (32 - second);
  const isPrefix = separator === "/" || (second > 24 && second <= 32 && first % size === 0 && second !== 31);
  const last = isPrefix || second < first ? first + size - 1 : second;
  const [octet = ""] = labelsOf(name);
  return Number(octet) >= first && Number(octet) <= last
    ? nameFromLabels([octet, label, ...rest])
    : undefined;
}
