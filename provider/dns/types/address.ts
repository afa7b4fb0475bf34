import { isIPv4, isIPv6 } from "node:net";
import { IPv6 } from "ipaddr.js";
import { fromHex } from "./binary";
import { cite, type Codec, type Field, invalid, type Octets } from "./codec";
import { integerOctets } from "./numbers";

// ipaddr.js only prints here: it reads 1.2.3 and 010.0.0.1 as addresses, and ::1.2.3.4 as ::ffff:1.2.3.4.

const ZERO = "0".charCodeAt(0);

/** Four numbers up to 255, without leading zeros. */
export function ipv4Octets(text: string): Octets | undefined {
  let [address, number, digits, dots] = [0, 0, 0, 0];
  for (let index = 0; index <= text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit >= 0 && digit <= 9 && (digits === 0 || number > 0)) {
      number = number * 10 + digit;
      digits++;
    } else if (
      digits > 0 &&
      number < 256 &&
      (index === text.length ? dots === 3 : text[index] === "." && dots++ < 3)
    ) {
      address = (address << 8) | number;
      number = digits = 0;
    } else return undefined;
  }
  return octetsOfIpv4(address);
}

export function octetsOfIpv4(address: number): Octets {
  return String.fromCharCode(address >>> 24, (address >> 16) & 255, (address >> 8) & 255, address & 255);
}

export function parseIpv4(text: string): Octets {
  const octets = ipv4Octets(text);
  if (octets) return octets;
  throw invalid(
    `${cite(text)} is not an IPv4 address`,
    isIPv6(text)
      ? "put an IPv6 address in an AAAA record or an ipv6hint"
      : "write four numbers from 0 to 255 without leading zeros, such as 192.0.2.1",
  );
}

export function parseIpv6(text: string): Octets {
  if (!isIPv6(text) || text.includes("%")) {
    throw invalid(
      `${cite(text)} is not an IPv6 address`,
      isIPv4(text) ? "put an IPv4 address in an A record or an ipv4hint" : "write one such as 2001:db8::1",
    );
  }
  const [head = "", tail = ""] = text.split("::").map(groupOctets);
  return [head, "\0".repeat(16 - head.length - tail.length), tail].join("");
}

function groupOctets(groups: string): Octets {
  if (groups === "") return "";
  const toOctets = (group: string) =>
    group.includes(".") ? parseIpv4(group) : integerOctets(parseInt(group, 16), 2);
  return groups.split(":").map(toOctets).join("");
}

export const ipv4: Field = {
  parse: (input) => parseIpv4(input.take("address")),
  format: (reader) => `${reader.u8()}.${reader.u8()}.${reader.u8()}.${reader.u8()}`,
};

export const ipv6: Field = {
  parse: (input) => parseIpv6(input.take("address")),
  format(reader) {
    const bytes = reader.bytes(16);
    const text = new IPv6([...bytes]).toRFC5952String();
    const beforeIpv4 = /^(::(?:ffff:)?)\w+:\w+$/.exec(text)?.[1];
    const embeds = beforeIpv4 !== undefined && bytes.readUInt16BE(8) === 0;
    return embeds ? beforeIpv4 + bytes.subarray(12).join(".") : text;
  },
};

function eui(length: number): Field {
  const shape = new RegExp(`^[0-9a-f]{2}(?:-[0-9a-f]{2}){${length - 1}}$`, "i");
  return {
    parse(input) {
      const text = input.take("address");
      if (shape.test(text)) return fromHex(text.replaceAll("-", ""), "address");
      throw invalid(`${cite(text)} is not ${length} pairs of hexadecimal digits joined by hyphens`);
    },
    format: (reader) =>
      Array.from(reader.bytes(length), (byte) => byte.toString(16).padStart(2, "0")).join("-"),
  };
}

export const A: Codec = { example: "192.0.2.1", fields: [ipv4] };
export const AAAA: Codec = { example: "2001:db8::1", fields: [ipv6] };
export const EUI48: Codec = { example: "00-00-5e-00-53-2a", fields: [eui(6)] };
export const EUI64: Codec = { example: "00-00-5e-ef-10-00-00-2a", fields: [eui(8)] };
