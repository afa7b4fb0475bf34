import { ALIAS_TTL, ALIAS_TYPES } from "../../../dns/types/alias";
import type { Format } from "./format";
import { partsOf, readDialect } from "./master-file";
import { Notes } from "./notes";

const SIGNS = /; AWS routing=|\sAWS[ \t]+ALIAS\s/;
const ROUTING = /^ *AWS routing="?(\w+)/;

export const cli53: Format = {
  name: "a cli53 export",
  recognises: ({ text }) => SIGNS.test(text),
  read(source) {
    const notes = new Notes(source);
    return readDialect(source, notes, {
      hasAliases: true,
      fields(record) {
        const { name, tokens, entry, place } = record;
        // An alias has the class AWS, and then: ALIAS TYPE TARGET ZONEID EVALUATE.
        const { type: first, data } = partsOf(record);
        const [keyword, aliased, target, zoneId, evaluate] = data;
        const isAlias = first === "AWS" && keyword?.text === "ALIAS" && aliased && target && zoneId;
        const set = { name, type: isAlias ? aliased.text.toUpperCase() : first };
        const routing = ROUTING.exec(entry.remark ?? "")?.[1];
        if (routing) return void notes.ignore(set, `is under a routing policy (${routing})`, place);
        if (!isAlias) return tokens;
        if (!ALIAS_TYPES.includes(set.type))
          return void notes.ignore(set, "is an alias of a type that dnsform has no aliases for", place);
        if (zoneId.text === "$self")
          return void notes.ignore(
            set,
            "is an alias into its own hosted zone, whose ID the file lacks",
            place,
          );
        const word = (text: string) => ({ ...keyword, text });
        const health = evaluate?.text === "true" ? [word("evaluate-health")] : [];
        return [word(String(ALIAS_TTL)), aliased, word("alias"), target, zoneId, ...health];
      },
    });
  },
};
