import { secondsIn } from "../duration";
import type { WireReader } from "../wire";
import { cite, type Field, invalid, type Octets } from "./codec";

type Width = 1 | 2 | 4;
export type Mnemonics = Readonly<Record<string, number>>;

const DIGITS = /^\d+$/;
const MAX_U32 = 2 ** 32 - 1;

export function parseInteger(text: string, what: string, max: number): number {
  if (DIGITS.test(text) && Number(text) <= max) return Number(text);
  throw invalid(`the ${what} ${cite(text)} is not a whole number from 0 to ${max}`);
}

export function integerOctets(value: number, width: Width): Octets {
  if (width === 1) return String.fromCharCode(value);
  if (width === 2) return String.fromCharCode(value >> 8, value & 0xff);
  return String.fromCharCode(value >>> 24, (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff);
}

function readInteger(reader: WireReader, width: Width): number {
  if (width === 1) return reader.u8();
  return width === 2 ? reader.u16() : reader.u32();
}

function integer(what: string, width: Width, mnemonics?: Mnemonics): Field {
  return {
    parse(input) {
      const text = input.take(what);
      const value = mnemonics?.[text.toUpperCase()] ?? parseInteger(text, what, 256 ** width - 1);
      return integerOctets(value, width);
    },
    format: (reader) => String(readInteger(reader, width)),
  };
}

export const u8 = (what: string, mnemonics?: Mnemonics) => integer(what, 1, mnemonics);
export const u16 = (what: string) => integer(what, 2);
export const u32 = (what: string) => integer(what, 4);

/** A number that is printed as its mnemonic, where it has one. */
export function named(what: string, width: Width, mnemonics: Mnemonics): Field {
  const names = new Map(Object.entries(mnemonics).map(([name, value]) => [value, name]));
  return {
    ...integer(what, width, mnemonics),
    format(reader) {
      const value = readInteger(reader, width);
      return names.get(value) ?? String(value);
    },
  };
}

/** Seconds, which may be written with units. */
export function period(what: string): Field {
  return {
    ...u32(what),
    parse(input) {
      const text = input.take(what);
      const seconds = secondsIn(text);
      if (seconds !== undefined && seconds <= MAX_U32) return integerOctets(seconds, 4);
      throw invalid(`the ${what} ${cite(text)} is not a duration of up to ${MAX_U32} seconds`);
    },
  };
}

/** YYYYMMDDHHmmSS in UTC, or seconds since 1970 (RFC 4034 section 3.2). */
export function timestamp(what: string): Field {
  const spell = (seconds: number) => new Date(seconds * 1000).toISOString().replace(/\D/g, "").slice(0, 14);
  return {
    parse(input) {
      const text = input.take(what);
      if (text.length !== 14) return integerOctets(parseInteger(text, what, MAX_U32), 4);
      const seconds = Date.parse(text.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z")) / 1000;
      if (seconds >= 0 && spell(seconds) === text) return integerOctets(seconds % 2 ** 32, 4);
      throw invalid(`the ${what} ${cite(text)} is not a time`, "write it as YYYYMMDDHHmmSS, in UTC");
    },
    format: (reader) => spell(reader.u32()),
  };
}
