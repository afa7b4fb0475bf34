import { isTextType } from "../../../model/spelling";
import type { Entry } from "../../entry";
import { isList, isMap, type Tree } from "../../yaml/tree";

/** Each type's keys in the order of its master-file text. `a|b` are a name and its older form, `=x` is a default, and `"` marks a string. */
const FIELDS: Record<string, string> = {
  MX: "preference|priority exchange|value",
  SRV: "priority weight port target",
  CAA: 'flags=0 tag "value',
  NAPTR: 'order preference "flags "service "regexp replacement',
  SSHFP: "algorithm fingerprint_type fingerprint",
  DS: "key_tag algorithm digest_type digest",
  TLSA: "certificate_usage selector matching_type certificate_association_data",
  URI: 'priority weight "target',
  LOC: "lat_degrees lat_minutes lat_seconds lat_direction long_degrees long_minutes long_seconds long_direction altitude size precision_horz precision_vert",
  SVCB: "svcpriority targetname",
  HTTPS: "svcpriority targetname",
};
const OLD_DS_FIELDS = "flags protocol algorithm public_key";

/** One of octoDNS's values, as a manifest spells it. */
export function valueText(type: string, item: Entry, escapedSemicolons: boolean): string | undefined {
  const fields = type === "DS" && item.get("public_key").value ? OLD_DS_FIELDS : FIELDS[type];
  if (!fields) {
    const text = item.text();
    return text !== undefined && isTextType(type) ? wholeText(text, escapedSemicolons) : text;
  }
  if (!isMap(item.value))
    return item.mismatch("a map", `give it the keys ${fields.replace(/"|[|=]\w+/g, "")}`);
  const parts = fields.split(" ").map((field) => {
    const [keys = "", fallback] = field.replace('"', "").split("=");
    const entries = keys.split("|").map((key) => item.get(key));
    const entry = entries.find(({ value }) => value !== undefined);
    const text = entry ? entry.text() : (fallback ?? entries[0]?.text());
    return field.startsWith('"') && text !== undefined ? `"${text.replaceAll('"', '\\"')}"` : text;
  });
  return parts.includes(undefined)
    ? undefined
    : [...parts, ...serviceParameters(item.get("svcparams").value)].join(" ");
}

function serviceParameters(parameters: Tree | undefined): string[] {
  return Object.entries(isMap(parameters) ? parameters : {}).map(([key, value]) => {
    const texts = (isList(value) ? value : [value]).filter((item) => typeof item === "string");
    return texts.length > 0 ? `${key}=${texts.join(",")}` : key;
  });
}

/** octoDNS joins quoted strings, and splits the text anew. */
function wholeText(text: string, escapedSemicolons: boolean): string {
  const joined = text.replace(/^"(.*)"$/s, "$1").replaceAll('" "', "");
  return escapedSemicolons ? joined.replaceAll("\\;", ";") : joined;
}
