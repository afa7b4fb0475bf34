import { cite, type Codec, invalid, type Octets } from "./codec";
import { domainName } from "./names";
import { u16 } from "./numbers";
import { characterString } from "./strings";
import { splitStrings } from "./txt";

export const NAPTR: Codec = {
  example: '100 10 "U" "E2U+sip" "!^.*$!sip:info@example.com!" .',
  fields: [
    u16("order"),
    u16("preference"),
    characterString("flags field"),
    characterString("service"),
    characterString("regular expression"),
    domainName("replacement"),
  ],
  check(data) {
    const [, , expression] = splitStrings(data.slice(4));
    if (!expression || isSubstitution(expression)) return;
    throw invalid(
      `the regular expression ${cite(expression)} is not a substitution`,
      'write it as "!pattern!replacement!", or as "" for none',
    );
  },
};

/** RFC 3402 section 3.2. The pattern itself is left for the server to judge. */
function isSubstitution(expression: Octets): boolean {
  const delimiter = expression.charAt(0);
  if (/[\d\\i]/.test(delimiter) || expression.includes("\0")) return false;
  const [, pattern, , flags, extra] = expression.replace(/\\./gs, "0").split(delimiter);
  return pattern !== "" && flags !== undefined && /^i*$/.test(flags) && extra === undefined;
}
