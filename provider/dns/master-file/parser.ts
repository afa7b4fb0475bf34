import { DISK, type FileTree } from "../../base/file-tree";
import { MAX_MASTER_FILE_PROBLEMS } from "../../base/limits";
import { type Place, type Problem, problemsOf, throwIfAny, UserError } from "../../base/problems";
import { parseTtl } from "../duration";
import { isWithin, type Name } from "../name";
import { parseRdata, parseRdataTokens } from "../rdata";
import { type Rdata, rdataBytes, type RecordType, type SetMap, type SetRef } from "../record-set";
import { type Entry, tokenizeFile } from "../tokenizer";
import { parseAlias } from "../types/alias";
import { withOptions } from "../types/value-options";
import { Budget } from "./budget";
import type { Dialect } from "./dialect";
import { AGING_STAMP, isSignatureLine, parseWins, refuseFailedTransfer, WINS_TYPES } from "./exports";
import { Fields, parseByteName } from "./fields";
import { parseRange, parseTemplate } from "./generate";
import { findInclude } from "./include";
import { faultsAtName, FileRecords } from "./records";
import { suspectCheck } from "./suspects";
import { decodeMasterFile } from "./text";

export interface MasterFileOptions {
  /** The folder that `$INCLUDE` may not leave. */
  readonly root: string;
  /** For records that the file gives no TTL at all; without it they are errors. */
  readonly defaultTtl?: number;
  /** Put records beyond the zone in `outside`; without it they are errors. */
  readonly keepOutside?: boolean;
  /** The disk if left out. */
  readonly files?: FileTree;
  readonly dialect?: Dialect;
  /** Hears of each record that has comments on the lines just above it, or one on its own. */
  readonly onComments?: (set: SetRef, above: readonly string[], beside: string | undefined) => void;
}

/** Something in a file that writing out its records would not bring back. */
export interface Loss {
  readonly kind: "comment" | "$INCLUDE" | "$GENERATE" | "[AGE]";
  readonly place: Place;
}

export interface MasterFile {
  readonly sets: SetMap;
  readonly outside: SetMap;
  /** The first of each kind. */
  readonly losses: readonly Loss[];
  /** Where the set's first record is. */
  readonly placeOf: (ref: SetRef) => Place | undefined;
}

/** What belongs to one file, and is as it was after an `$INCLUDE`. */
interface Scope {
  /** What messages call it. */
  readonly file: string;
  /** The paths of the files that include it, the outermost first, and then its own. */
  readonly chain: readonly string[];
  origin: Name;
  /** Null after an owner that could not be read. */
  owner?: Name | null;
}

export class MasterFileParser {
  readonly #records = new FileRecords();
  readonly #outside = new FileRecords();
  readonly #losses = new Map<Loss["kind"], Place>();
  readonly #problems: Problem[] = [];
  readonly #budget = new Budget();
  #defaultTtl: number | undefined;
  #lastTtl: number | undefined;
  /** The latest run of lines that hold only a comment. */
  #above: { remarks: string[]; line: number } | undefined;

  constructor(
    private readonly zone: Name,
    private readonly options: MasterFileOptions,
  ) {}

  parse(text: string, path: string): MasterFile {
    const file = (this.options.files ?? DISK).label(path);
    this.#readText(text, { file, chain: [path], origin: this.zone });
    const records = this.#records;
    const sets = records.finish();
    for (const name of sets.names()) {
      for (const { set, ...fault } of faultsAtName(sets.at(name), this.zone)) {
        if (fault.code === "CnameConflict" && name === this.zone && this.options.dialect?.hasApexCname)
          continue;
        this.#problems.push({ ...fault, place: records.placeOf(set) });
      }
    }
    if (this.#problems.length > MAX_MASTER_FILE_PROBLEMS) {
      this.#problems.length = MAX_MASTER_FILE_PROBLEMS;
      const message = `there are more than ${MAX_MASTER_FILE_PROBLEMS} errors`;
      this.#problems.push({
        code: "TooManyErrors",
        message,
        fix: "check that this is a zone file",
        place: { file },
      });
    }
    throwIfAny(this.#problems);
    const losses = Array.from(this.#losses, ([kind, place]) => ({ kind, place }));
    return { sets, outside: this.#outside.finish(), losses, placeOf: (ref) => records.placeOf(ref) };
  }

  #readText(text: string, scope: Scope): void {
    this.#budget.spend("characters", text.length);
    refuseFailedTransfer(text, scope.file);
    const checkSuspects = suspectCheck(text, scope.file);
    for (const entry of tokenizeFile(text)) {
      if (this.#budget.exhausted || this.#problems.length > MAX_MASTER_FILE_PROBLEMS) return;
      const fields = new Fields(entry.tokens, scope.file);
      try {
        checkSuspects(entry.tokens);
        this.#readEntry(entry, fields, scope);
      } catch (error) {
        this.#problems.push(...problemsOf(error, fields.place));
      }
    }
  }

  #readEntry(entry: Entry, fields: Fields, scope: Scope): void {
    const { file } = scope;
    if (entry.comment) this.#noteLoss("comment", { file, ...entry.comment });
    if (entry.fault) {
      const { line, column, ...problem } = entry.fault;
      if (!entry.indented) scope.owner = null;
      throw new UserError({ ...problem, place: { file, line, column } });
    }
    const first = fields.peek();
    if (!first) return this.#noteAbove(entry);
    if (isSignatureLine(entry.tokens)) return;
    if (!entry.indented && !first.quoted && first.text.startsWith("$")) this.#readDirective(fields, scope);
    else this.#readRecord(entry, fields, scope);
    this.#above = undefined;
  }

  #noteAbove({ comment, remark = "" }: Entry): void {
    if (!comment || !this.options.onComments) return;
    const remarks = this.#above?.line === comment.line - 1 ? this.#above.remarks : [];
    remarks.push(remark);
    this.#above = { remarks, line: comment.line };
  }

  #readRecord(entry: Entry, fields: Fields, scope: Scope): void {
    const { place } = fields;
    const { dialect, onComments } = this.options;
    if (!entry.indented) {
      scope.owner = null;
      const { text } = fields.take("owner");
      scope.owner = parseByteName(dialect?.owner?.(text, entry) ?? text, scope.origin);
    } else if (scope.owner === undefined) {
      scope.owner = null;
      throw fields.error("MissingOwner", "the first record has no owner", "start the line with a name, or @");
    }
    if (fields.skip(AGING_STAMP)) this.#noteLoss("[AGE]", fields.place);
    const name = scope.owner;
    const respell = dialect?.fields;
    if (name && respell && !fields.replaceRest((tokens) => respell({ name, tokens, entry, place }))) return;
    const { ttl, type, aliased } = fields.ttlAndType(WINS_TYPES);
    const data = type === "APL" && !fields.peek() ? [] : fields.rest("data");
    const resolve = (text: string) => parseByteName(text, scope.origin);
    const alias = dialect?.hasAliases ? parseAlias(type, data, resolve) : undefined;
    const rdata = alias ?? (aliased ? parseWins : parseRdataTokens)(type, data, resolve);
    this.#budget.spend("records");
    if (!name) return;
    if (type === "SOA" && dialect?.soaGivesDefaultTtl) this.#defaultTtl ??= minimumOf(rdata);
    const options = dialect?.options?.(entry);
    this.#add(name, type, ttl, options ? withOptions(rdata, options) : rdata, place);
    const above = this.#above?.line === (place.line ?? 0) - 1 ? this.#above.remarks : undefined;
    if (above || entry.remark) onComments?.({ name, type }, above ?? [], entry.remark);
  }

  #readDirective(fields: Fields, scope: Scope): void {
    const { text } = fields.take("directive");
    switch (text.toUpperCase()) {
      case "$ORIGIN":
        scope.origin = parseByteName(fields.take("name").text, scope.origin);
        return fields.end();
      case "$TTL":
        // So that a bad value is one error, and not one for each record after it.
        this.#defaultTtl ??= 0;
        this.#defaultTtl = parseTtl(fields.take("TTL").text);
        return fields.end();
      case "$INCLUDE":
        return this.#include(fields, scope);
      case "$GENERATE":
        return this.#generate(fields, scope);
      default:
        throw fields.error(
          "UnknownDirective",
          `${text} is not a directive`,
          "use $ORIGIN, $TTL, $INCLUDE or $GENERATE",
        );
    }
  }

  #include(fields: Fields, scope: Scope): void {
    this.#noteLoss("$INCLUDE", fields.place);
    this.#budget.spend("included files");
    const { root, files = DISK } = this.options;
    const path = findInclude(fields.take("path").text, scope.chain, root, files);
    const file = files.label(path);
    const origin = fields.peek() ? parseByteName(fields.take("origin").text, scope.origin) : scope.origin;
    fields.end();
    this.#readText(decodeMasterFile(files.read(path), file), {
      file,
      chain: [...scope.chain, path],
      origin,
      owner: scope.owner,
    });
  }

  #generate(fields: Fields, { origin }: Scope): void {
    const { place } = fields;
    this.#noteLoss("$GENERATE", place);
    const { start, step, count } = parseRange(fields.take("range").text);
    this.#budget.spend("records", count);
    const ownerFor = parseTemplate(fields.take("owner").text);
    const { ttl, type } = fields.ttlAndType();
    const { text, quoted } = fields.take("data");
    const dataFor = parseTemplate(
      quoted ? text.replace(/\\./gs, (pair) => (pair === '\\"' ? '"' : pair)) : text,
    );
    fields.end("put data that hold spaces in quotes");

    const resolve = (name: string) => parseByteName(name, origin);
    for (let index = 0; index < count; index++) {
      const [owner, data] = [ownerFor(start + index * step), dataFor(start + index * step)];
      this.#budget.spend("characters", owner.length + data.length);
      this.#add(resolve(owner), type, ttl, parseRdata(type, data, resolve), place);
    }
  }

  #add(name: Name, type: RecordType, statedTtl: number | undefined, rdata: Rdata, place: Place): void {
    this.#budget.spend("bytes of record data", rdata.length);
    const inside = isWithin(name, this.zone);
    if (!inside && !this.options.keepOutside) {
      const message = `${name} is outside the zone ${this.zone}`;
      throw new UserError({
        code: "OutsideZone",
        message,
        fix: "check the name and $ORIGIN, or remove the record",
        place,
      });
    }
    const ttl = statedTtl ?? this.#impliedTtl(type, rdata, place);
    const given = (inside ? this.#records : this.#outside).add(name, type, ttl, rdata, place);
    // The caller's default is no TTL of the file's, so it does not carry over.
    if (statedTtl !== undefined) this.#lastTtl = given;
  }

  #impliedTtl(type: RecordType, rdata: Rdata, place: Place): number {
    if (type === "SOA" && this.#lastTtl === undefined) this.#defaultTtl ??= minimumOf(rdata);
    const ttl = this.#defaultTtl ?? this.#lastTtl ?? this.options.defaultTtl;
    if (ttl !== undefined) return ttl;
    this.#lastTtl = 0;
    throw new UserError({
      code: "MissingTtl",
      message: "the record has no TTL",
      fix: "put a line such as $TTL 1h above it",
      place,
    });
  }

  #noteLoss(kind: Loss["kind"], place: Place): void {
    if (!this.#losses.has(kind)) this.#losses.set(kind, place);
  }
}

/** The last field of an SOA. */
function minimumOf(soa: Rdata): number {
  return parseTtl(String(rdataBytes(soa).readUInt32BE(soa.length - 4)));
}
