import { cite, type Field, invalid, type Octets } from "./codec";

const DIG_WORD = /.{1,56}/g;

export function fromHex(text: string, what: string): Octets {
  if (/[^0-9a-f]/i.test(text)) {
    throw invalid(`the ${what} ${cite(text)} is not hexadecimal`, "use only the digits 0-9 and A-F");
  }
  if (text.length % 2 === 1) {
    throw invalid(`the ${what} has an odd number of hexadecimal digits`, "check that it was copied whole");
  }
  return Buffer.from(text, "hex").toString("latin1");
}

export function toHex(octets: Octets): string {
  return Buffer.from(octets, "latin1").toString("hex").toUpperCase();
}

export function fromBase64(text: string, what: string): Octets {
  // Node passes over what it cannot decode, so only the way back shows a fault.
  const bytes = Buffer.from(text, "base64");
  if (bytes.toString("base64") === text) return bytes.toString("latin1");
  throw invalid(
    `the ${what} ${cite(text)} is not base64`,
    "check that it was copied whole, with any final =",
  );
}

export function toBase64(octets: Octets): string {
  return Buffer.from(octets, "latin1").toString("base64");
}

/** Breaks long text into words, as dig does. */
export function inWords(text: string): string {
  return text.match(DIG_WORD)?.join(" ") ?? "";
}

/** At least one byte, up to the end of the data. Its text may hold spaces anywhere. */
function blob(what: string, decode: typeof fromHex, encode: typeof toHex): Field {
  const present = (octets: Octets) => {
    if (octets === "") throw invalid(`the ${what} is missing`);
    return octets;
  };
  return {
    parse: (input) => present(decode(input.rest().join(""), what)),
    format: (reader) => inWords(encode(present(reader.octets(reader.remaining)))),
  };
}

export const hex = (what: string) => blob(what, fromHex, toHex);
export const base64 = (what: string) => blob(what, fromBase64, toBase64);

export type Hash = readonly [name: string, bytes: number];
export const SHA1: Hash = ["SHA-1", 20];
export const SHA256: Hash = ["SHA-256", 32];
export const SHA384: Hash = ["SHA-384", 48];
export const SHA512: Hash = ["SHA-512", 64];

/** Checks a digest that follows the byte, at `offset`, that names its hash. An unlisted hash may have any length. */
export function digestCheck(what: string, offset: number, hashes: Readonly<Record<number, Hash>>) {
  return (data: Octets): void => {
    const code = data.charCodeAt(offset);
    const hash = hashes[code];
    const length = data.length - offset - 1;
    if (!hash || hash[1] === length) return;
    throw invalid(
      `${what} ${code} (${hash[0]}) takes ${hash[1] * 2} hexadecimal digits, not ${length * 2}`,
      `check the ${what}, and that the digest was copied whole`,
    );
  };
}
