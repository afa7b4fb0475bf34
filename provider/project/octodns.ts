import { type Problem, throwIfAny } from "../base/problems";
import type { Name } from "../dns/name";
import { type RecordSet, SetMap } from "../dns/record-set";
import { parseType } from "../dns/record-type";
import { declareSet, DEFAULT_TTL } from "../model/spelling";
import { describeSet } from "../model/validation";
import type { Entry } from "./entry";
import { openYaml } from "./files";
import { readTtl } from "./records";
import { isList, isMap, type Tree } from "./yaml/tree";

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
const NOT_DNS = ["ALIAS", "URLFWD"];

export interface OctodnsZone {
  readonly sets: RecordSet[];
  /** What octoDNS leaves alone, or what only its providers can express. */
  readonly skipped: { name: string; types?: string[] }[];
  readonly warnings: Problem[];
}

/** Reads one of octoDNS's zone files. */
export function readOctodns(path: string, zone: Name): OctodnsZone {
  const problems: Problem[] = [];
  const sets = new SetMap();
  const { skipped, warnings }: Omit<OctodnsZone, "sets"> = { skipped: [], warnings: [] };
  for (const owner of openYaml(path, problems).members("www: { type: A, value: 192.0.2.1 }")) {
    const name = owner.key === "" ? zone : `${owner.key}.${zone}`;
    for (const record of owner.items()) {
      if (!isMap(record.value)) {
        record.mismatch("a map", "give it a type and a value");
        continue;
      }
      const type = record.get("type").text()?.toUpperCase();
      if (type === undefined) continue;
      const reason = reasonToSkip(record, type);
      if (reason) {
        const plain = !NOT_DNS.includes(type) && !type.includes("/");
        skipped.push({ name: owner.key || "@", types: plain ? [type] : ["A", "AAAA"] });
        warnings.push({
          code: "NotImported",
          message: `${name} ${type} ${reason}, so it is put under ignore`,
          place: record.place(),
        });
        continue;
      }
      if (!record.get("type").attempt(() => parseType(type))) continue;
      const listed = record.get(record.get("values").value === undefined ? "value" : "values");
      const values = listed.items().map((item) => valueText(type, item));
      if (!values.every((value) => value !== undefined)) continue;
      const ttl = readTtl(record.get("ttl")) ?? DEFAULT_TTL;
      const set = record.attempt(
        () => declareSet(zone, { name, type, ttl, values }),
        () => record.place(),
      );
      if (set && sets.has(set))
        record.report({
          code: "DuplicateRecordSet",
          message: `${describeSet(set)} is listed twice`,
          fix: "merge the two",
        });
      else if (set) sets.put(set);
    }
  }
  throwIfAny(problems);
  return { sets: [...sets], skipped, warnings };
}

function reasonToSkip(record: Entry, type: string): string | undefined {
  if (NOT_DNS.includes(type) || type.includes("/")) return "is no record type of DNS";
  if (["dynamic", "geo"].some((key) => record.get(key).value)) return "has answers that depend on who asks";
  const { value: ignored } = record.get("octodns").get("ignored");
  return typeof ignored === "string" && /^(true|yes|on)$/i.test(ignored)
    ? "is ignored by octoDNS"
    : undefined;
}

function valueText(type: string, item: Entry): string | undefined {
  const fields = type === "DS" && item.get("public_key").value ? OLD_DS_FIELDS : FIELDS[type];
  if (!fields) {
    const text = item.text();
    return type === "TXT" || type === "SPF" ? text?.replaceAll("\\;", ";") : text;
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
