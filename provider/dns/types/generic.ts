import { fromHex, inWords, toHex } from "./binary";
import { invalid, MAX_RDATA_BYTES, type Octets, type TextInput } from "./codec";
import { parseInteger } from "./numbers";

// RFC 3597 section 5: the data of any type, as `\# LENGTH HEX`.

export const GENERIC_EXAMPLE = "\\# 2 beef";

export function isGeneric(input: TextInput): boolean {
  const first = input.peek();
  return first?.text === "\\#" && !first.quoted;
}

export function parseGeneric(input: TextInput): Octets {
  input.take("\\#");
  const length = parseInteger(input.take("length"), "length", MAX_RDATA_BYTES);
  const data = fromHex(input.rest().join(""), "data field");
  if (data.length === length) return data;
  throw invalid(`the length is ${length}, but ${data.length} bytes follow`, "correct the length or the data");
}

export function formatGeneric(data: Octets): string {
  return `\\# ${data.length} ${inWords(toHex(data))}`.trimEnd();
}
