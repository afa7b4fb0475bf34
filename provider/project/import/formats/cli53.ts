import type { Entry } from "../../../dns/tokenizer";
import { ALIAS_TTL, ALIAS_TYPES } from "../../../dns/types/alias";
import type { Route } from "../../../dns/types/value-options";
import { canonicalRoute } from "../../../model/routing";
import type { Format } from "./format";
import { partsOf, readDialect } from "./master-file";
import { Notes } from "./notes";

const SIGNS = /; AWS routing=|\sAWS[ \t]+ALIAS\s/;
const ROUTING = /^ *AWS routing="?(\w+)/;
const PAIR = /(\w+)=(?:"((?:[^"\\]|\\.)*)"|(\d+))/g;

export const cli53: Format = {
  name: "a cli53 export",
  recognises: ({ text }) => SIGNS.test(text),
  read(source) {
    const notes = new Notes(source);
    const routes = new WeakMap<Entry, Route>();
    return readDialect(source, notes, {
      hasAliases: true,
      options: (entry) => ({ route: routes.get(entry) }),
      comments: (above, beside) => [...above, ROUTING.test(beside) ? "" : beside],
      fields(record) {
        const { name, tokens, entry, place } = record;
        // An alias has the class AWS, and then: ALIAS TYPE TARGET ZONEID EVALUATE.
        const { head, type: first, data } = partsOf(record);
        const [keyword, aliased, target, zoneId, evaluate] = data;
        const isAlias = first === "AWS" && keyword?.text === "ALIAS" && aliased && target && zoneId;
        const set = { name, type: isAlias ? aliased.text.toUpperCase() : first };
        const routing = ROUTING.exec(entry.remark ?? "")?.[1];
        const ttl = head.find(({ text }) => /^\d+$/.test(text))?.text;
        const route =
          routing &&
          ttl &&
          notes.keeps("route") &&
          routeIn(entry.remark ?? "", isAlias ? undefined : Number(ttl));
        if (route) routes.set(entry, route);
        else if (routing) return void notes.ignore(set, `is under a routing policy (${routing})`, place);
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

/** Reads `AWS routing="WEIGHTED" weight=1 identifier="One"`, or gives nothing for a policy that dnsform lacks. */
function routeIn(remark: string, ttl: number | undefined): Route | undefined {
  const pairs = new Map(
    Array.from(remark.matchAll(PAIR), ([, key, text, number]) => [
      key,
      text?.replace(/\\(.)/g, "$1") ?? number,
    ]),
  );
  const keys = ["continentCode", "countryCode", "subdivisionCode"];
  const [continent, country, subdivision] = keys.map((key) => pairs.get(key));
  const policy = new Map<string | undefined, Omit<Route, "id">>([
    ["WEIGHTED", { weight: pairs.has("weight") ? Number(pairs.get("weight")) : undefined }],
    [
      "FAILOVER",
      {
        failover: (["primary", "secondary"] as const).find(
          (role) => role === pairs.get("failover")?.toLowerCase(),
        ),
      },
    ],
    ["LATENCY", { region: pairs.get("region") }],
    ["GEOLOCATION", { location: { continent, country, subdivision } }],
    ["MULTIVALUE", { multivalue: true }],
  ]).get(pairs.get("routing"));
  const id = pairs.get("identifier");
  return policy && id
    ? canonicalRoute(id, { ...policy, ttl, healthCheck: pairs.get("healthCheckId") })
    : undefined;
}
