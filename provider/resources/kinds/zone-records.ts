import type { z } from "zod";
import { atProperty, type Problem, problemsOf, throwIfAny } from "../../base/problems";
import type { Name } from "../../dns/name";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import type { Action } from "../../model/change";
import { type DeclaredSet, type IgnoreRule, NO_DECLARATIONS } from "../../model/declarations";
import { satisfies } from "../../model/equivalence";
import { ignoreMatcher } from "../../model/ignore";
import { spellSet } from "../../model/set-options";
import { seenBy } from "../../model/share";
import { spellName } from "../../model/spelling";
import { describeSet } from "../../model/validation";
import { formatId, invalidId } from "../import-id";
import { withHeldPtrs } from "../ptrs";
import { zoneRecordsShape } from "../shapes";
import { changedKeys, isContainer, pick } from "../values";
import { DATA_KEYS, dataOf, declareTyped, formOf } from "./record-set";
import { foreseeSet, placeInZone, resolveId, type Resource, spellZone, zoneRefOf } from "./resource";

type Inputs = z.output<typeof zoneRecordsShape.inputs>;
type Listed = DeclaredSet & { readonly index: number };

const IMPORT_FORM = "zone[/ignore=NAME=TYPES]...";

export const zoneRecords: Resource<Inputs> = {
  shape: zoneRecordsShape,
  identity: ["zone", "backend"],
  place: placeInZone,

  declare(inputs) {
    const zone = zoneRefOf(inputs);
    const sets = setsOf(inputs);
    const ignores = atProperty("ignore", () => ignoreMatcher(zone.name, inputs.ignore ?? []));
    const placeOf = (set: SetRef) =>
      sets.has(set) ? { property: `records[${sets.get(set)?.index}]` } : undefined;
    const { manage = "declared", ptr } = inputs;
    const records = [{ zone, manage, ptr, isList: true, ignores, sets, placeOf }];
    return withHeldPtrs({ ...NO_DECLARATIONS, records }, inputs);
  },

  changes(olds, news) {
    const settings = changedKeys(settingsOf(olds), settingsOf(news));
    return settings.includes("zone") || itemChanges(olds, news).size > 0
      ? [...settings, "records"]
      : settings;
  },

  itemChanges,

  foreseeSets: ({ zone, records }) =>
    [records]
      .flat()
      .filter(isContainer)
      .flatMap((record) => foreseeSet(zone, record)),

  keepItems(inputs, source, paths) {
    const ignored = paths
      .map((path) =>
        /^records\[(\d+|\*)\](?:\.(values|ttl|routing|proxied|autoTtl|\*)(?:\[\*\])?)?$/.exec(path),
      )
      .filter((match) => match !== null);
    if (ignored.length === 0) return inputs;
    const records = [...inputs.records];
    for (const set of setsOf(inputs)) {
      const [own, theirs] = [records[set.index], source.records[setsOf(source).get(set)?.index ?? -1]];
      const keeps = (field: string) =>
        ignored.some(
          ([, index, key = "*"]) =>
            [String(set.index), "*"].includes(index ?? "") && [field, "*"].includes(key),
        );
      if (own && theirs) records[set.index] = { ...own, ...pick(theirs, DATA_KEYS.filter(keeps)) };
    }
    return { ...inputs, records };
  },

  id: ({ zone, backend }) => formatId({ backend, parts: [spellZone(zone)] }),

  async find(id, session) {
    const { view, zone, backend, rest } = await resolveId(id, IMPORT_FORM, session);
    const ignore = rest.map((part): IgnoreRule => {
      const [, name, types] = /^ignore=(.*)=([^=]*)$/s.exec(part) ?? [];
      if (!name && !types) throw invalidId(id, IMPORT_FORM);
      return { ...(name && { name }), ...(types && { types: types.split(",") }) };
    });
    const live = await session.service.readRecords(view);
    const records = importedBy(view.name, ignore, live).map((set) => spellRecord(set, view.name));
    return live.size > 0 ? { zone, backend, records, ...(ignore.length > 0 && { ignore }) } : undefined;
  },

  async refresh(state, { service }) {
    const declared = [...setsOf(state)].sort((a, b) => a.index - b.index);
    const live = await service.readRecords(zoneRefOf(state), declared);
    const records = declared.flatMap((set) => {
      const [now, typed] = [seenBy(set, live.get(set)), state.records[set.index]];
      if (!now || !typed) return [];
      const data = dataOf(now, set.ttl);
      if (formOf(data) !== formOf(typed)) return { ...typed, ...data };
      const { ttl = set.ttl, values, routing } = data;
      const sameValues = satisfies(now, { ...set, ttl: now.ttl });
      return {
        ...typed,
        ...(ttl !== set.ttl && { ttl }),
        ...(!sameValues && { values, routing }),
      };
    });
    return { ...state, records };
  },
};

/** An import ID with the list's `ignore` rules, so that the import leaves those sets out. */
export function listImportId({
  zone,
  backend,
  ignore = [],
}: Pick<Inputs, "zone" | "backend" | "ignore">): string {
  const rules = ignore.map(({ name = "", types = [] }) => `ignore=${name}=${types.join()}`);
  return formatId({ backend, parts: [spellZone(zone), ...rules] });
}

/** The live sets that the import of a list takes. */
export function importedBy(zone: Name, ignore: readonly IgnoreRule[], live: SetMap): RecordSet[] {
  const ignores = ignoreMatcher(zone, ignore);
  return [...live].filter((set) => set.type !== "SOA" && !isSignerType(set.type) && !ignores(set));
}

export function spellRecord(set: RecordSet, zone: Name) {
  return { name: spellName(set.name, zone), type: set.type, ...spellSet(set) };
}

/** Each operation looks at one list several times, and it may be long. */
const parsed = new WeakMap<object, SetMap<Listed>>();

function setsOf(inputs: Inputs): SetMap<Listed> {
  const known = parsed.get(inputs.records);
  if (known) return known;
  const zone = zoneRefOf(inputs).name;
  const sets = new SetMap<Listed>();
  const problems: Problem[] = [];
  inputs.records.forEach((record, index) => {
    const at = (problem: Problem) => {
      const inner = problem.place && "property" in problem.place ? `.${problem.place.property}` : "";
      problems.push({ ...problem, place: { property: `records[${index}]${inner}` } });
    };
    try {
      const set = declareTyped(zone, record);
      const first = sets.get(set);
      if (!first) return sets.put({ ...set, index });
      at({
        code: "DeclaredTwice",
        message: `${describeSet(set)} is also records[${first.index}]`,
        fix: "put all of its values in one item",
      });
    } catch (error) {
      problemsOf(error).forEach(at);
    }
  });
  throwIfAny(problems);
  parsed.set(inputs.records, sets);
  return sets;
}

function settingsOf(inputs: Inputs): object {
  const {
    backend,
    manage = "declared",
    ignore = [],
    ptr = false,
    overwrite = false,
    allowMassDelete = false,
  } = inputs;
  return { zone: zoneRefOf(inputs).name, backend, manage, ignore, ptr, overwrite, allowMassDelete };
}

/** Sets are matched by name and type, so the order of the list means nothing. The engine shows items by index. */
function itemChanges(olds: Inputs, news: Inputs): Map<string, Action> {
  const [before, after] = [setsOf(olds), setsOf(news)];
  const same = (old?: Listed, set?: Listed) =>
    old &&
    set &&
    old.ownerGroup === set.ownerGroup &&
    old.ptr === set.ptr &&
    old.exclusive === set.exclusive &&
    satisfies(old, set);
  const items = new Map<string, Action>();
  for (const old of before) {
    // An import lists the apex NS, and leaving that out changes nothing.
    const stays = old.type === "NS" && old.name === zoneRefOf(olds).name && !after.has(old);
    if (!stays && !same(old, after.get(old))) items.set(`records[${old.index}]`, "delete");
  }
  for (const set of after) {
    const path = `records[${set.index}]`;
    if (!same(before.get(set), set)) items.set(path, items.has(path) ? "update" : "create");
  }
  return items;
}
