import { fromHex, toHex } from "./binary";
import { cite, type Codec, type Field, invalid } from "./codec";
import { characterString, optional } from "./strings";

/** RFC 1183. */
export const X25: Codec = {
  example: "311061700956",
  fields: [characterString("address")],
  check(data) {
    if (!/^\d{4,}$/.test(data.slice(1))) throw invalid("the address is not four or more digits");
  },
};

/** RFC 1183. */
export const ISDN: Codec = {
  example: "150862028003217 004",
  fields: [characterString("address"), optional(characterString("subaddress"))],
};

const nsapAddress: Field = {
  parse(input) {
    const text = input.take("address");
    if (!/^0x/i.test(text)) throw invalid(`the address ${cite(text)} does not begin with 0x`);
    return fromHex(text.slice(2).replaceAll(".", ""), "address");
  },
  format: (reader) => `0x${toHex(reader.octets(reader.remaining)).toLowerCase()}`,
};

/** RFC 1706. */
export const NSAP: Codec = {
  example: "0x47.0005.80.005a00",
  fields: [nsapAddress],
  check(data) {
    if (data === "") throw invalid("the address is empty");
  },
};

/** RFC 1712. BIND takes any text for its numbers. */
export const GPOS: Codec = {
  example: "-32.6882 116.8652 10.0",
  fields: [characterString("longitude"), characterString("latitude"), characterString("altitude")],
};
