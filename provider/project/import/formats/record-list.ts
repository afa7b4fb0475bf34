import { MAX_MASTER_FILE_PROBLEMS } from "../../../base/limits";
import { type Place, type Problem, problemsOf, throwIfAny, UserError } from "../../../base/problems";
import { faultsAtName } from "../../../dns/master-file/records";
import { isWithin } from "../../../dns/name";
import { SetMap, type SetRef, sortRdata } from "../../../dns/record-set";
import { aliasOf } from "../../../dns/types/alias";
import { hasOption } from "../../../dns/types/value-options";
import type { DeclaredSet } from "../../../model/declarations";
import { describeSet } from "../../../model/validation";
import type { RecordsFile } from "./format";
import { Notes } from "./notes";

interface Pieces extends SetRef {
  readonly place: Place;
  readonly pieces: [DeclaredSet, ...DeclaredSet[]];
}

/** Gathers the rows or items of a file into sets, and all their faults into one error. */
export class RecordList extends Notes {
  readonly #sets = new SetMap<Pieces>();
  readonly #problems: Problem[] = [];

  /** Adds what `read` gives, which may be only a part of its set. `title` names an item that has no line. */
  add(place: Place, read: () => DeclaredSet | undefined, title?: string): void {
    try {
      const set = read();
      if (set) this.#put(set, place);
    } catch (error) {
      for (const { message, ...problem } of problemsOf(error))
        this.#problems.push({ ...problem, message: title ? `${title}: ${message}` : message, place });
      if (this.#problems.length <= MAX_MASTER_FILE_PROBLEMS) return;
      const message = `there are more than ${MAX_MASTER_FILE_PROBLEMS} errors`;
      const stop = { code: "TooManyErrors", message, place: { file: this.source.file } };
      throw new UserError([...this.#problems.slice(0, MAX_MASTER_FILE_PROBLEMS), stop]);
    }
  }

  toFile(): RecordsFile {
    const { zone, file } = this.source;
    const places = this.#sets;
    const placeOf = (set: SetRef) => places.get(set)?.place;
    const sets = new SetMap(Array.from(places, joined));
    for (const name of sets.names())
      for (const { set, ...fault } of faultsAtName(sets.at(name), zone))
        this.#problems.push({ ...fault, place: placeOf(set) });
    throwIfAny(this.#problems);
    const records = this.finish([...sets], placeOf);
    if (sets.size > 0 || records.ignore.length > 0) return records;
    // A failed export would otherwise ask for every record to be deleted.
    const message = `the file has no records of ${zone}`;
    throw new UserError({ code: "EmptyFile", message, fix: "check the zone's name", place: { file } });
  }

  #put(set: DeclaredSet, place: Place): void {
    if (!isWithin(set.name, this.source.zone)) return this.outside(set, place);
    const pieces = this.#sets.get(set)?.pieces;
    if (!pieces) return this.#sets.put({ name: set.name, type: set.type, place, pieces: [set] });
    const [first] = pieces;
    if (aliasOf(set) ?? aliasOf(first)) {
      const message = `${describeSet(set)} has an alias and another value`;
      throw new UserError({ code: "InvalidValueCount", message, fix: "keep one of them" });
    }
    if (set.ttl !== first.ttl && !hasOption(set, "route"))
      this.warnings.push({
        code: "TtlChanged",
        message: `${describeSet(set)} has the TTL ${set.ttl} here, and is read with its first, ${first.ttl}`,
        fix: "give all its records one TTL",
        place,
      });
    pieces.push(set);
  }
}

function joined({ pieces }: Pieces): DeclaredSet {
  if (pieces.length === 1) return pieces[0];
  const fixedSplits = pieces.flatMap((piece) => piece.fixedSplits ?? []);
  const rivalTargets = pieces.flatMap((piece) => piece.rivalTargets ?? []);
  return {
    ...pieces[0],
    rdata: sortRdata(pieces.flatMap(({ rdata }) => rdata)),
    ...(fixedSplits.length > 0 && { fixedSplits }),
    ...(rivalTargets.length > 0 && { rivalTargets }),
  };
}
