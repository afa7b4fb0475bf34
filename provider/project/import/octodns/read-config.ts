import { dirname, resolve } from "node:path";
import { matchesShellGlob } from "../../../base/glob";
import { memoized } from "../../../base/memoized";
import { type Problem, problemsOf, throwIfAny, UserError } from "../../../base/problems";
import { isInside } from "../../../dns/master-file/include";
import type { Name } from "../../../dns/name";
import { SetMap } from "../../../dns/record-set";
import type { DeclaredSet } from "../../../model/declarations";
import { parseZoneName } from "../../../model/spelling";
import { describeSet } from "../../../model/validation";
import type { Entry } from "../../entry";
import type { Estate, EstateZone, Omission } from "../estate";
import type { RecordsFile, SetComments } from "../formats/format";
import { type OctodnsSource, openSource } from "./sources";
import { homeOf } from "./targets";
import { isFalse, isTrue, openOctodnsYaml, optionalText, textsOf } from "./yaml";

export function isOctodnsConfig(text: string): boolean {
  return /^providers:/m.test(text) && /^zones:/m.test(text) && /\bclass:|!include/.test(text);
}

/** Every zone of an octoDNS config, once for each of its targets. */
export function readOctodnsConfig(path: string, defaultTtl?: number): Estate {
  const problems: Problem[] = [];
  const root = isInside(resolve(path), process.cwd()) ? process.cwd() : resolve(dirname(path), "..");
  const config = openOctodnsYaml(path, root, problems);
  const [providers, manager] = [config.get("providers"), config.get("manager")];
  const entries = config.get("zones").members("example.com.: { sources: [config] }");
  const members = providers.members("config: { class: ... }");
  const homes = new Map(members.map((provider) => [provider.key, homeOf(provider)]));
  const sources = new Map(
    members.map((provider) => [provider.key, memoized(() => openSource(provider, defaultTtl))]),
  );
  const sourcesOf = (zone: Entry) =>
    textsOf(zone.get("sources")).map((name) => sources.get(name)?.() ?? openSource(providers.get(name)));
  throwIfAny(problems);

  const failed: Omission[] = [];
  const attempt = (what: string, entry: Entry, work: () => void) => {
    try {
      work();
      throwIfAny(problems.splice(0));
    } catch (error) {
      failed.push({ what, problems: problemsOf(error, entry.place()) });
    }
  };
  const listed = new Map<Name, { spelled: string; entry: Entry }>();
  const add = (spelled: string, entry: Entry) =>
    attempt(spelled, entry, () => {
      const name = parseZoneName(spelled);
      if (!listed.has(name)) listed.set(name, { spelled, entry });
    });
  for (const entry of entries) if (!entry.key.startsWith("*")) add(entry.key.replace(/\.$/, ""), entry);
  for (const entry of entries.filter(({ key }) => key.startsWith("*"))) {
    attempt(`the zones of "${entry.key}"`, entry, () => {
      const matches = matcherOf(entry);
      for (const spelled of sourcesOf(entry).flatMap(({ zones }) => zones))
        if (matches(`${spelled}.`)) add(spelled, entry);
    });
  }

  const zones: EstateZone[] = [];
  for (const [name, own] of listed) {
    attempt(name, own.entry, () => {
      const alias = optionalText(own.entry.get("alias"));
      const original = alias === undefined ? own : listed.get(parseZoneName(alias));
      if (!original)
        throw new UserError({
          code: "UnknownZone",
          message: `it is an alias of ${alias}, which the config lacks`,
          fix: "check that name",
        });
      const { spelled, entry } = original;
      const processors = [
        manager.get("processors"),
        entry.get("processors"),
        manager.get("post_processors"),
      ].flatMap(textsOf);
      const targets = textsOf(entry.get("targets"));
      const lenient = isTrue(entry.get("lenient"));
      for (const target of targets.length > 0 ? targets : [undefined]) {
        const read: EstateZone["read"] = (valueOptions, apexCname) => {
          const merged = merge(sourcesOf(entry), (source) =>
            source.read(spelled, name, { target, lenient, valueOptions, apexCname }),
          );
          return withoutSafeguards(withoutProcessors(merged, name, processors, entry), name, own.entry);
        };
        zones.push({
          name,
          home: target === undefined ? undefined : (homes.get(target) ?? homeOf(providers.get(target))),
          read,
        });
      }
    });
  }
  return { zones, skipped: [], failed, warnings: autoArpaWarnings(manager.get("auto_arpa")) };
}

/** Which zones an entry whose key starts with `*` takes. */
function matcherOf(entry: Entry): (zone: string) => boolean {
  const [glob, regex] = [optionalText(entry.get("glob")), optionalText(entry.get("regex"))];
  if (glob) return (zone) => matchesShellGlob(zone, glob);
  try {
    const pattern = new RegExp(regex ?? "");
    return (zone) => pattern.test(zone);
  } catch {
    throw new UserError({
      code: "InvalidValue",
      message: "this pattern cannot be read",
      fix: "list its zones by name, or use a glob",
    });
  }
}

function merge(
  sources: readonly OctodnsSource[],
  read: (source: OctodnsSource) => RecordsFile[],
): RecordsFile {
  const sets = new SetMap<DeclaredSet>();
  const comments = new SetMap<SetComments>();
  const files: RecordsFile[] = [];
  for (const source of sources) {
    for (const file of read(source)) {
      files.unshift(file);
      for (const set of file.sets) {
        if (sets.has(set) && !source.replaces) {
          const message = `${describeSet(set)} is in two of the zone's files`;
          throw new UserError({
            code: "DuplicateRecordSet",
            message,
            fix: "keep it in one",
            place: file.placeOf?.(set),
          });
        }
        sets.put(set);
      }
      for (const comment of file.comments) comments.put(comment);
    }
  }
  return {
    sets: [...sets],
    comments,
    ignore: files.flatMap(({ ignore }) => ignore),
    warnings: files.flatMap(({ warnings }) => warnings),
    placeOf: (set) => files.map((file) => file.placeOf?.(set)).find(Boolean),
  };
}

/** A processor may keep octoDNS off live records, which must then stay safe. */
function withoutProcessors(
  records: RecordsFile,
  zone: Name,
  processors: readonly string[],
  entry: Entry,
): RecordsFile {
  if (processors.length === 0) return records;
  const warning = {
    code: "SettingNotImported",
    message: `the processors of ${zone} (${processors.join(", ")}) are not run, so it does not get manage: all`,
    fix: "check the first plan, and write what they filter as ignore rules",
    place: entry.place(),
  };
  return { ...records, partial: true, warnings: [...records.warnings, warning] };
}

/** A zone that octoDNS only plans may differ from its files in any way. */
function withoutSafeguards(records: RecordsFile, zone: Name, entry: Entry): RecordsFile {
  const isDry = isTrue(entry.get("always-dry-run"));
  const lost = ["update_pcent_threshold", "delete_pcent_threshold"]
    .filter((key) => entry.get(key).value)
    .map((key) => `the ${key} of ${zone} is not carried over`);
  if (isDry) lost.push(`octoDNS never applies ${zone} (always-dry-run), so it does not get manage: all`);
  const warnings = lost.map((message) => ({
    code: "SettingNotImported",
    message,
    fix: "check the first plan",
    place: entry.place(),
  }));
  return { ...records, partial: isDry || records.partial, warnings: [...records.warnings, ...warnings] };
}

function autoArpaWarnings(setting: Entry): Problem[] {
  if (!setting.value || isFalse(setting)) return [];
  const message = "the PTRs that auto_arpa makes are in no file, and are not imported";
  return [
    {
      code: "SettingNotImported",
      message,
      fix: "set ptr: true on the forward zones",
      place: setting.place(),
    },
  ];
}
