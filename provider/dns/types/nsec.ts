import { typeCode, typeFromCode } from "../record-type";
import { fromHex, toHex } from "./binary";
import { cite, type Codec, type Field, invalid, type Octets } from "./codec";
import { casedName } from "./names";
import { u16, u32, u8 } from "./numbers";
import { counted } from "./strings";

/** RFC 4034 section 4.1.2. */
const typeBitmap: Field = {
  parse: (input) => bitmapOctets(input.rest().map(typeCode)),
  format(reader) {
    const codes: number[] = [];
    let octets = "";
    while (reader.remaining > 0) {
      const window = reader.u8();
      const bits = reader.bytes(reader.u8());
      octets += String.fromCharCode(window, bits.length, ...bits);
      for (let bit = 0; bit < bits.length * 8; bit++) {
        if (bits.readUInt8(bit >> 3) & (0x80 >> (bit & 7))) codes.push(window * 256 + bit);
      }
    }
    if (bitmapOctets(codes) !== octets)
      throw invalid("the bitmap of types is not in its shortest, sorted form");
    return codes.map(typeFromCode).join(" ");
  },
};

function bitmapOctets(codes: readonly number[]): Octets {
  const windows = new Map<number, number[]>();
  for (const code of codes.toSorted((a, b) => a - b)) {
    const bytes = windows.get(code >> 8) ?? [];
    windows.set(code >> 8, bytes);
    while (bytes.length <= (code & 0xff) >> 3) bytes.push(0);
    bytes.push((bytes.pop() ?? 0) | (0x80 >> (code & 7)));
  }
  return Array.from(windows, ([window, bytes]) => String.fromCharCode(window, bytes.length, ...bytes)).join(
    "",
  );
}

const salt: Field = {
  parse(input) {
    const text = input.take("salt");
    return counted(text === "-" ? "" : fromHex(text, "salt"), "salt");
  },
  format: (reader) => toHex(reader.octets(reader.u8())) || "-",
};

/** Base 32 with the digits 0-9 and A-V (RFC 4648 section 7), unpadded. */
const nextHash: Field = {
  parse(input) {
    const text = input.take("next hash");
    const digits = /^[0-9a-v]+$/i.test(text) ? Array.from(text, (digit) => parseInt(digit, 32)) : [];
    const bytes = regroup(digits, 5, 8).slice(0, (digits.length * 5) >> 3);
    if (bytes.length === 0 || toBase32(bytes) !== text.toUpperCase()) {
      throw invalid(`the next hash ${cite(text)} is not base32hex`);
    }
    return counted(Buffer.from(bytes).toString("latin1"), "next hash");
  },
  format(reader) {
    const bytes = [...reader.bytes(reader.u8())];
    if (bytes.length === 0) throw invalid("the next hash is missing");
    return toBase32(bytes);
  },
};

function toBase32(bytes: readonly number[]): string {
  const digits = regroup(bytes, 8, 5).map((digit) => digit.toString(32));
  return digits.join("").toUpperCase();
}

/** Cuts the bits of `values` into groups of another width, and pads the last with zeros. */
function regroup(values: readonly number[], from: number, to: number): number[] {
  const bits = values.map((value) => value.toString(2).padStart(from, "0")).join("");
  return (bits.match(new RegExp(`.{1,${to}}`, "g")) ?? []).map((group) => parseInt(group.padEnd(to, "0"), 2));
}

// RFC 6840 section 5.1 takes NSEC off the list of types whose names are put in lower case.
export const NSEC: Codec = {
  example: "next.example.com. A RRSIG NSEC",
  fields: [casedName("next name"), typeBitmap],
};

export const NSEC3PARAM: Codec = {
  example: "1 0 0 -",
  fields: [u8("hash algorithm"), u8("flags field"), u16("iteration count"), salt],
};

export const NSEC3: Codec = {
  example: "1 0 0 - <hash in base32hex> A RRSIG",
  fields: [...NSEC3PARAM.fields, nextHash, typeBitmap],
};

export const CSYNC: Codec = {
  example: "66 3 A NS AAAA",
  fields: [u32("serial"), u16("flags field"), typeBitmap],
};
