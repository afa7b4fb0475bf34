import { type Place, type Problem, UserError } from "../../../base/problems";
import { isWithin } from "../../../dns/name";
import { type RecordType, SetMap, type SetRef } from "../../../dns/record-set";
import { hasOption, type OptionName, routedSet, routesOf } from "../../../dns/types/value-options";
import type { DeclaredSet, IgnoreRule } from "../../../model/declarations";
import { ignoreMatcher } from "../../../model/ignore";
import { spellName } from "../../../model/spelling";
import { describeSet } from "../../../model/validation";
import { mixedTtls } from "../mixed-ttls";
import type { RecordsFile, RecordsSource, SetComments } from "./format";

/** What a reader has to say besides the sets themselves. */
export class Notes {
  readonly warnings: Problem[] = [];
  readonly #comments = new SetMap<SetComments>();
  readonly #ignore: IgnoreRule[] = [];
  readonly #ignored = new SetMap<SetRef>();

  constructor(protected readonly source: RecordsSource) {}

  /** Whether the zone's backend holds this option. */
  keeps(option: OptionName): boolean {
    return !!this.source.valueOptions?.includes(option);
  }

  comment({ name, type }: SetRef, text: string): void {
    const lines = text.split(/[\n\u0085\u2028\u2029]/).map((line) => line.replace(/\p{Cc}/gu, " ").trim());
    for (const line of lines.filter(Boolean)) {
      const known = this.#comments.get({ name, type });
      if (!known) this.#comments.put({ name, type, lines: [line] });
      else if (known.lines.at(-1) !== line) known.lines.push(line);
    }
  }

  /** Leaves a set to whoever manages it now. `types` are those that it answers with. */
  ignore(set: SetRef, reason: string, place: Place, types: RecordType[] = [set.type]): void {
    if (!isWithin(set.name, this.source.zone)) return this.outside(set, place);
    if (this.#ignored.has(set)) return;
    this.#ignored.put(set);
    this.#ignore.push({ name: spellName(set.name, this.source.zone), types });
    const message = `${describeSet(set)} ${reason}, so it is put under ignore`;
    this.warnings.push({ code: "NotImported", message, place });
  }

  /** A set that is not of this zone. An SOA there shows that the whole file is another zone's. */
  outside(set: SetRef, place: Place): void {
    const { zone, refuseOutside } = this.source;
    const code = "NameOutsideZone";
    if (set.type === "SOA")
      throw new UserError({
        code,
        message: `this is the zone ${set.name}`,
        fix: "import it by that name",
        place,
      });
    const [cause, fix] = [`${describeSet(set)} lies outside ${zone}`, "check the zone's name"];
    if (refuseOutside) throw new UserError({ code, message: cause, fix, place });
    const message = `${cause}, where no server would serve it, and is left out`;
    this.warnings.push({ code: "NotImported", message, fix, place });
  }

  /** A set may not be both declared and ignored, as `*.a` would have `b.a` be. */
  finish(all: RecordsFile["sets"], placeOf: RecordsFile["placeOf"]): RecordsFile {
    const isIgnored = ignoreMatcher(this.source.zone, this.#ignore);
    const sets = all.map(withRoutesTtl).filter((set) => {
      if (!isIgnored(set)) return true;
      const message = `${describeSet(set)} falls under a rule of ignore, and is left out`;
      this.warnings.push({ code: "NotImported", message, place: placeOf?.(set) });
      return false;
    });
    for (const warning of mixedTtls(sets, placeOf)) this.warnings.push(warning);
    return { sets, ignore: this.#ignore, comments: this.#comments, warnings: this.warnings, placeOf };
  }
}

/** Routes may differ in TTL, and their set has the lowest. A plain value among them is kept, for `declarable` to see. */
function withRoutesTtl(set: DeclaredSet): DeclaredSet {
  if (!hasOption(set, "route")) return set;
  return { ...set, ttl: routedSet(set, routesOf(set)).ttl, otherTtl: undefined };
}
