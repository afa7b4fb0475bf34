import type { Place, Problem } from "../../base/problems";
import type { Name } from "../name";
import { type Rdata, type RecordType, SetMap, type SetRef, sortRdata } from "../record-set";
import { optionsOf } from "../types/value-options";

const SINGLE_TYPES = new Set(["SOA", "CNAME", "DNAME"]);
const ALLOWED_BESIDE_CNAME = new Set(["CNAME", "RRSIG", "NSEC", "KEY", "SIG"]);

interface GrowingSet extends SetRef {
  ttl: number;
  otherTtl?: number;
  rdata: Rdata[];
}

/** Gathers a file's records into sets, and remembers where each set starts. */
export class FileRecords {
  readonly #sets = new SetMap<GrowingSet>();
  readonly #places = new Map<SetRef, Place>();
  #runOwner: Name | undefined;
  #run: GrowingSet[] = [];

  /**
   * Returns the TTL that the record gets. Where the TTLs of a set differ, BIND keeps the first
   * within a run of lines with one owner, and lets a later run override an earlier one.
   */
  add(name: Name, type: RecordType, ttl: number, rdata: Rdata, place: Place): number {
    if (name !== this.#runOwner) {
      this.#runOwner = name;
      this.#run = [];
    }
    const started: GrowingSet = { name, type, ttl, rdata: [rdata] };
    const set = this.#sets.get(started) ?? started;
    if (set === started) {
      this.#sets.put(set);
      this.#places.set(set, place);
    } else set.rdata.push(rdata);
    if (ttl !== set.ttl) set.otherTtl = this.#run.includes(set) ? ttl : set.ttl;
    if (!this.#run.includes(set)) {
      this.#run.push(set);
      set.ttl = ttl;
    }
    return set.ttl;
  }

  placeOf(ref: SetRef): Place | undefined {
    const set = this.#sets.get(ref);
    return set && this.#places.get(set);
  }

  finish(): SetMap {
    for (const set of this.#sets) if (set.rdata.length > 1) set.rdata = [...sortRdata(set.rdata)];
    return this.#sets;
  }
}

/** The sets at one name for which a server would refuse the whole file. */
export function faultsAtName(
  sets: readonly (SetRef & { readonly rdata: readonly Rdata[] })[],
  zone: Name,
): (Problem & { readonly set: SetRef })[] {
  return sets.flatMap(({ name, type, rdata }) => {
    const fault = (code: string, message: string, fix: string) => [
      { code, message, fix, set: { name, type } },
    ];
    if (type === "SOA" && name !== zone) {
      return fault("MisplacedSoa", `the SOA record is at ${name}, not at ${zone}`, "give it the owner @");
    }
    if (
      SINGLE_TYPES.has(type) &&
      new Set(rdata.map((one) => optionsOf(one)?.route?.id)).size < rdata.length
    ) {
      return fault("TooManyRecords", `${name} has ${rdata.length} ${type} records`, "keep one");
    }
    const rival = type === "CNAME" && sets.find((other) => !ALLOWED_BESIDE_CNAME.has(other.type));
    return rival
      ? fault("CnameConflict", `${name} has both CNAME and ${rival.type} records`, "keep one of the two")
      : [];
  });
}
