import { ipv4 } from "./address";
import { cite, type Codec, type Field, invalid } from "./codec";
import { casedName } from "./names";
import { integerOctets, u16 } from "./numbers";

// The Identifier-Locator Network Protocol (RFC 6742).

const FOUR_GROUPS = /^[0-9a-f]{1,4}(?::[0-9a-f]{1,4}){3}$/i;
const preference = u16("preference");

function fourGroups(what: string): Field {
  return {
    parse(input) {
      const text = input.take(what);
      if (!FOUR_GROUPS.test(text))
        throw invalid(`the ${what} ${cite(text)} is not four groups of hexadecimal digits joined by colons`);
      const groups = text.split(":");
      return groups.map((group) => integerOctets(parseInt(group, 16), 2)).join("");
    },
    format: (reader) => Array.from({ length: 4 }, () => reader.u16().toString(16)).join(":"),
  };
}

export const NID: Codec = { example: "10 14:4fff:ff20:ee64", fields: [preference, fourGroups("node ID")] };
export const L32: Codec = { example: "10 192.0.2.0", fields: [preference, ipv4] };
export const L64: Codec = { example: "10 2001:db8:1140:1000", fields: [preference, fourGroups("locator")] };
export const LP: Codec = { example: "10 subnet.example.com.", fields: [preference, casedName("subnet")] };
