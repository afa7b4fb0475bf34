import type { FileTree } from "../../../base/file-tree";
import { type Problem, throwIfAny, unlessInvalid } from "../../../base/problems";
import { type Name, parseName } from "../../../dns/name";
import { SetMap, type SetRef } from "../../../dns/record-set";
import { parseType } from "../../../dns/record-type";
import { ALIAS_TYPES } from "../../../dns/types/alias";
import type { OptionName } from "../../../dns/types/value-options";
import type { DeclaredSet, IgnoreRule } from "../../../model/declarations";
import { declareSet, DEFAULT_TTL, PROXIED_TYPES, spellName } from "../../../model/spelling";
import { describeSet } from "../../../model/validation";
import type { Entry } from "../../entry";
import { readTtl } from "../../records";
import { isMap } from "../../yaml/tree";
import type { RecordsFile, SetComments } from "../formats/format";
import { commentsOf } from "./comments";
import { valueText } from "./values";
import { isFalse, isOctal, isRetyped, isTrue, openOctodnsYaml, optionalText, textsOf } from "./yaml";

export interface OctodnsOptions {
  /** The folder that `!include` may not leave. */
  readonly root: string;
  readonly files?: FileTree;
  readonly defaultTtl?: number;
  /** The provider that the records are for, which `included` and `excluded` may name. */
  readonly target?: string;
  /** A faulty record is a warning, and not an error. */
  readonly lenient?: boolean;
  /** True if left out. */
  readonly escapedSemicolons?: boolean;
  readonly valueOptions?: readonly OptionName[];
  /** Its backend holds an ALIAS at the apex as a CNAME. */
  readonly apexCname?: boolean;
}

const ROUTE53_ALIAS = "ROUTE53PROVIDER/ALIAS";
const NOT_DNS = ["ALIAS", "URLFWD"];
const ADDRESSES = ["A", "AAAA"];
/** The settings under `octodns.cloudflare`, by the option that each stands for. */
const CLOUDFLARE_SETTINGS = { proxied: "proxied", autoTtl: "auto-ttl" } as const;

/** Reads one of octoDNS's zone files. */
export function readOctodns(path: string, zone: Name, options: OctodnsOptions): RecordsFile {
  const problems: Problem[] = [];
  const file = openOctodnsYaml(path, options.root, problems, options.files);
  const reader = new ZoneReader(zone, options);
  for (const owner of file.members("www: { type: A, value: 192.0.2.1 }")) reader.readName(owner);
  throwIfAny(problems);
  return reader.finish(file);
}

class ZoneReader {
  readonly #sets = new SetMap<DeclaredSet>();
  readonly #ignore: IgnoreRule[] = [];
  readonly #warnings: Problem[] = [];
  readonly #comments = new SetMap<SetComments>();
  readonly #records = new SetMap<SetRef & { record: Entry }>();
  /** The set that a comment at each part of the file speaks of, and the value, if it has several. */
  readonly #subjects = new Map<Entry, SetRef & { value?: string }>();
  /** By setting, the records that have it. */
  readonly #unused = new Map<string, Entry[]>();
  #withoutTtl = 0;

  constructor(
    private readonly zone: Name,
    private readonly options: OctodnsOptions,
  ) {}

  readName(owner: Entry): void {
    const name = owner.attempt(() => parseName(owner.key || "@", this.zone));
    if (name === undefined) return;
    if (isRetyped(owner)) {
      this.#warnings.push({
        code: "NameAsTyped",
        message: `${name} is imported as it is typed, but without quotes octoDNS reads "${owner.key}" as another name`,
        fix: "check in the first plan which of the two you need",
        place: owner.place(),
      });
    }
    for (const record of owner.items()) {
      const given = isMap(record.value)
        ? record.get("type").text()?.toUpperCase()
        : record.mismatch("a map", "give it a type and a value");
      if (given === undefined) continue;
      const type = given === "ALIAS" && name === this.zone && this.options.apexCname ? "CNAME" : given;
      const values = record.get(record.get("values").value === undefined ? "value" : "values").items();
      const ref = { name, type: type === ROUTE53_ALIAS ? aliasType(values[0]) : type };
      if (!this.#subjects.has(owner)) this.#subjects.set(owner, ref);
      this.#subjects.set(record, ref);
      for (const item of values.length > 1 ? values : [])
        if (typeof item.value === "string") this.#subjects.set(item, { ...ref, value: item.value });
      this.#noteSettings(ref, record.get("octodns"), record);

      const reason = this.#reasonToSkip(record, type);
      if (reason) this.#skip({ name, type }, typesBehind(type, values), reason, record);
      else if (type === ROUTE53_ALIAS) for (const item of values) this.#readAlias(name, item, record);
      else this.#readRecord(ref, values, record);
    }
  }

  finish(file: Entry): RecordsFile {
    for (const [entry, comments] of commentsOf(file.source.text, [...this.#subjects.keys()])) {
      const subject = this.#subjects.get(entry);
      if (!subject) continue;
      for (const comment of comments)
        this.#comment(subject, subject.value ? `${comment} (${subject.value})` : comment);
    }
    for (const [setting, records] of this.#unused) {
      this.#warnings.push({
        code: "SettingNotImported",
        message: `the zone's backend lacks octoDNS's setting ${setting}, so it is kept only as a comment (records with it: ${records.length})`,
        fix: "check that they work without it",
        place: records[0]?.place(),
      });
    }
    if (this.#withoutTtl > 0 && this.options.defaultTtl === undefined) {
      this.#warnings.push({
        code: "TtlAssumed",
        message: `records without a TTL are given ${DEFAULT_TTL} (${this.#withoutTtl} of them)`,
        fix: "if the config has a default_ttl, import from the config, or give --ttl",
        place: { file: file.source.file },
      });
    }
    return {
      sets: [...this.#sets],
      ignore: this.#ignore,
      comments: this.#comments,
      warnings: this.#warnings,
      placeOf: (set) => this.#records.get(set)?.record.place(),
    };
  }

  #readRecord(ref: SetRef, items: readonly Entry[], record: Entry): void {
    if (!record.get("type").attempt(() => parseType(ref.type))) return;
    const { defaultTtl = DEFAULT_TTL, escapedSemicolons = true, lenient } = this.options;
    const reported = record.problems.length;
    const values = items.map((item) => valueText(ref.type, item, escapedSemicolons));
    const ttl = readTtl(record.get("ttl"));
    if (ttl === undefined) this.#withoutTtl += this.#optionsOf(ref, record).length > 0 ? 0 : 1;
    else if (isOctal(record.get("ttl"))) {
      this.#warnings.push({
        code: "TtlAsTyped",
        message: `the TTL is imported as ${ttl}, but octoDNS reads a number with a leading zero as octal`,
        fix: "check in the first plan which of the two you need",
        place: record.get("ttl").place(),
      });
    }
    if (values.every((value) => value !== undefined)) this.#declare(ref, ttl ?? defaultTtl, values, record);

    const isLenient = lenient === true || isTrue(record.get("octodns").get("lenient"));
    const [fault] = isLenient && !this.#sets.has(ref) ? record.problems.splice(reported) : [];
    if (fault) this.#skip(ref, [ref.type], `is faulty (${fault.message})`, record);
  }

  #readAlias(name: Name, item: Entry, record: Entry): void {
    const ref = { name, type: aliasType(item) };
    const zoneId = optionalText(item.get("hosted-zone-id"));
    if (!ALIAS_TYPES.includes(ref.type)) {
      this.#skip(
        ref,
        typesBehind(ROUTE53_ALIAS, [item]),
        "is an alias, which this type cannot be here",
        record,
      );
    } else if (!zoneId) {
      this.#skip(ref, [ref.type], "is an alias within its zone, whose ID only Route 53 knows", record);
    } else {
      // Without a last dot, the target is a name of this zone.
      const written = optionalText(item.get("name")) || "@";
      const target = item.attempt(() => parseName(written, this.zone));
      const health = isTrue(item.get("evaluate-target-health")) ? " evaluate-health" : "";
      if (target) this.#declare(ref, DEFAULT_TTL, [`alias ${target} ${zoneId}${health}`], record);
    }
  }

  #declare(ref: SetRef, ttl: number, values: string[], record: Entry): void {
    const options = Object.fromEntries(this.#optionsOf(ref, record).map((option) => [option, true]));
    const set = record.attempt(
      () => declareSet(this.zone, { ...ref, ttl, values, ...options }),
      () => record.place(),
    );
    if (!set) return;
    if (this.#sets.has(set)) {
      const message = `${describeSet(set)} is listed twice`;
      return record.report({ code: "DuplicateRecordSet", message, fix: "merge the two" });
    }
    this.#sets.put(set);
    this.#records.put({ ...ref, record });
  }

  /** Those of the record's settings that its backend holds. */
  #optionsOf({ type }: SetRef, record: Entry) {
    const settings = record.get("octodns").get("cloudflare");
    return (["proxied", "autoTtl"] as const).filter(
      (option) =>
        this.options.valueOptions?.includes(option) &&
        isTrue(settings.get(CLOUDFLARE_SETTINGS[option])) &&
        (option !== "proxied" || PROXIED_TYPES.includes(type)),
    );
  }

  #reasonToSkip(record: Entry, type: string): string | undefined {
    const { target } = this.options;
    const settings = record.get("octodns");
    if (type !== ROUTE53_ALIAS && !isDnsType(type)) return "is no record type of DNS";
    if (["dynamic", "geo"].some((key) => record.get(key).value)) return "has answers that depend on who asks";
    if (isTrue(settings.get("ignored"))) return "is ignored by octoDNS";
    const [included, excluded] = [textsOf(settings.get("included")), textsOf(settings.get("excluded"))];
    if (target && (excluded.includes(target) || (included.length > 0 && !included.includes(target))))
      return `is not meant for ${target}`;
    return undefined;
  }

  #skip(ref: SetRef, types: string[], reason: string, record: Entry): void {
    const name = record.attempt(() => spellName(ref.name, this.zone));
    const known = types.every((type) => unlessInvalid(() => parseType(type)));
    if (name !== undefined) this.#ignore.push({ name, types: known && types.length > 0 ? types : undefined });
    const message = `${describeSet(ref)} ${reason}, so it is put under ignore`;
    this.#warnings.push({ code: "NotImported", message, place: record.place() });
  }

  #noteSettings(ref: SetRef, setting: Entry, record: Entry, path: readonly string[] = []): void {
    const { value } = setting;
    const key = path.join(".");
    const honoured = ["ignored", "lenient", ...(this.options.target ? ["included", "excluded"] : [])];
    for (const option of this.#optionsOf(ref, record))
      honoured.push(`cloudflare.${CLOUDFLARE_SETTINGS[option]}`);
    if (value === undefined || value === null || isFalse(setting) || honoured.includes(key)) return;
    if (isMap(value)) {
      for (const member of setting.members(""))
        this.#noteSettings(ref, member, record, [...path, member.key]);
      return;
    }
    this.#comment(ref, `octodns.${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
    const records = this.#unused.get(key) ?? [];
    this.#unused.set(key, records);
    records.push(record);
  }

  #comment({ name, type }: SetRef, line: string): void {
    const comments = this.#comments.get({ name, type }) ?? { name, type, lines: [] };
    comments.lines.push(line);
    this.#comments.put(comments);
  }
}

function isDnsType(type: string): boolean {
  return !NOT_DNS.includes(type) && !type.includes("/");
}

function aliasType(item: Entry | undefined): string {
  return item?.get("type").text()?.toUpperCase() ?? "A";
}

/** The types that a provider answers with for such a record. */
function typesBehind(type: string, values: readonly Entry[]): string[] {
  if (type === ROUTE53_ALIAS) return values.map(aliasType);
  return isDnsType(type) ? [type] : ADDRESSES;
}
