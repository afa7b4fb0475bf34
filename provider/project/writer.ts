import { type Name, nameSortKey } from "../dns/name";
import { type RecordSet, SetMap } from "../dns/record-set";
import { spellSet } from "../model/set-options";
import { DEFAULT_TTL, spellName } from "../model/spelling";
import type { SetComments } from "./import/formats/format";

const WIDEST_LINE = 100;
const FIRST_TYPES = ["SOA", "NS", "A", "AAAA"];
/** Text that every YAML reader takes for the same string, inside brackets too. */
const PLAIN = /^[\w](?:[\w./=+@~;*-]|:(?=[\w:])| (?=[\w.~+-]))*$/;
const OTHER_TYPE =
  /^(?:null|true|false|yes|no|on|off|y|n|[\d_]*\.?[\d_]*(?:e[+-]?\d+)?|0[xo][\da-f]+|[\d:]+|\d{4}-.*)$/i;

/** A zone as the lines of a manifest, sorted so that two imports can be compared. `head` and `settings` are plain data. */
export function* manifestLines(
  head: object,
  zone: Name,
  settings: object,
  sets: readonly RecordSet[],
  { comments = new SetMap(), label }: { comments?: SetMap<SetComments>; label?: string } = {},
): Iterable<string> {
  const ttl = commonestTtl(sets);
  if (Object.values(head).some((value) => value !== undefined)) yield* [...headLines(head), ""];
  yield "zones:";
  const zoneName = zone.replace(/(?<=.)\.$/, "");
  yield `  ${scalar(label ?? zoneName)}:`;
  yield* mapLines({ name: label && zoneName, ...settings, ttl }, "    ");
  const declared = new SetMap(comments.size > 0 ? sets : []);
  for (const left of comments)
    if (!declared.has(left))
      for (const line of left.lines) yield `    ${comment(`${left.name} ${left.type}: ${line}`)}`;
  yield sets.length > 0 ? "    records:" : "    records: {}";

  let name: Name | undefined;
  for (const set of inReadingOrder(sets)) {
    if (set.name !== name) yield `      ${scalar(spellName(set.name, zone))}:`;
    name = set.name;
    for (const line of comments.get(set)?.lines ?? []) yield `        ${comment(line)}`;
    yield* setLines(set, ttl, "        ");
  }
}

/** Parents first, and at each name the commonest types. */
export function inReadingOrder(sets: readonly RecordSet[]): RecordSet[] {
  const rank = ({ type }: RecordSet) => (FIRST_TYPES.includes(type) ? FIRST_TYPES.indexOf(type) : type);
  return sets
    .map((set) => ({ set, key: `${nameSortKey(set.name)}\0\0${rank(set)}` }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ set }) => set);
}

/** The top-level keys of a manifest, from plain data. */
export function headLines(head: object): Iterable<string> {
  return mapLines(head, "");
}

function comment(text: string): string {
  return `# ${oneLine(text)}`;
}

/** A line break would end a comment, and make code of the rest. */
export function oneLine(text: string): string {
  return text.replace(/[\p{C}\p{Z}]/gu, " ");
}

function setLines(set: RecordSet, zoneTtl: number, indent: string): string[] {
  const { ttl, values = [], proxied, autoTtl, routing } = spellSet(set);
  const keys = { ttl: autoTtl ? "auto" : ttl === zoneTtl ? undefined : ttl, proxied };
  if (!routing) return entryLines(set.type, keys, values, indent);
  const routes = Object.entries(routing).flatMap(([id, { values: own, ...route }]) => {
    const location = route.location?.country === "*" ? "default" : route.location;
    return entryLines(scalar(id), { ...route, location }, own, `${indent}    `);
  });
  return [`${indent}${set.type}:`, `${indent}  routing:`, ...routes];
}

/** Values under `key`: alone, or in a map after `keys`. */
function entryLines(key: string, keys: object, texts: readonly string[], indent: string): string[] {
  const values = texts.map(scalar);
  const inline = values.length === 1 ? values.join() : `[${values.join(", ")}]`;
  const listed = (key: string, at: string) =>
    values.length === 1 || at.length + key.length + inline.length < WIDEST_LINE
      ? [`${at}${key}: ${inline}`]
      : [`${at}${key}:`, ...values.map((value) => `${at}  - ${value}`)];
  const pairs = pairsOf(keys);
  if (pairs.length === 0) return listed(key, indent);
  const short = `${indent}${key}: { ${pairs.join(", ")}, values: ${inline} }`;
  return short.length <= WIDEST_LINE
    ? [short]
    : [`${indent}${key}:`, ...pairs.map((pair) => `${indent}  ${pair}`), ...listed("values", `${indent}  `)];
}

function pairsOf(map: object): string[] {
  return (Object.entries(map) as [string, unknown][]).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (typeof value === "object" && value) return `${key}: { ${pairsOf(value).join(", ")} }`;
    return `${key}: ${typeof value === "string" ? scalar(value) : JSON.stringify(value)}`;
  });
}

function* mapLines(map: object, indent: string): Iterable<string> {
  for (const [key, value] of Object.entries(map) as [string, unknown][]) {
    if (value === undefined) continue;
    if (Array.isArray(value) && value.length > 1) {
      yield `${indent}${scalar(key)}:`;
      for (const item of value) yield `${indent}  - ${JSON.stringify(item)}`;
      continue;
    }
    const nested =
      typeof value === "object" && value !== null && !Array.isArray(value) && Object.keys(value).length > 0;
    yield `${indent}${scalar(key)}:${nested ? "" : ` ${typeof value === "string" ? scalar(value) : JSON.stringify(value)}`}`;
    if (nested) yield* mapLines(value, `${indent}  `);
  }
}

function scalar(text: string): string {
  if (PLAIN.test(text) && !OTHER_TYPE.test(text)) return text;
  const unseen = /(?! )[\p{C}\p{Z}]/gu;
  if (/["\\]/.test(text) && text.search(unseen) < 0) return `'${text.replaceAll("'", "''")}'`;
  return JSON.stringify(text).replace(
    unseen,
    (char) => `\\U${(char.codePointAt(0) ?? 0).toString(16).padStart(8, "0")}`,
  );
}

function commonestTtl(sets: readonly RecordSet[]): number {
  const counts = new Map<number, number>();
  for (const { ttl } of sets) counts.set(ttl, (counts.get(ttl) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? DEFAULT_TTL;
}
