import { problemsOf } from "../../base/problems";
import { parseName } from "../../dns/name";
import { formatRdata, parseRdata } from "../../dns/rdata";
import { type RecordSet, SetMap, type SetRef, sortRdata } from "../../dns/record-set";
import { describeSet } from "../../model/validation";
import { PartlyManagedSets } from "../backend";

/** A set in the syntax of a zone file, with absolute names. */
export interface TextSet {
  readonly name: string;
  readonly type: string;
  readonly ttl: number;
  readonly values: readonly string[];
}

export function setFromText({ name, type, ttl, values }: TextSet): RecordSet {
  const rdata = sortRdata(values.map((value) => parseRdata(type, value, parseName)));
  return { name: parseName(name), type, ttl, rdata };
}

/** Its values are as dig prints them, without their options. */
export function setToText({ name, type, ttl, rdata }: RecordSet): TextSet {
  return { name, type, ttl, values: rdata.map((value) => formatRdata(type, value)) };
}

/** What a host listed. A set that dnsform cannot express is set apart, where no plan can touch it. */
export class Listing extends PartlyManagedSets {
  readonly #apart = new SetMap<SetRef>();

  /** Adds what `read` gives, which may be a part of the set. The whole is set apart if a value cannot be read. */
  add(set: SetRef, read: () => RecordSet): void {
    if (this.#apart.has(set)) return;
    try {
      const part = read();
      const known = this.get(part);
      this.put(known ? joined(known, part) : part);
    } catch (error) {
      this.setApart(set, `holds a value that dnsform cannot read (${problemsOf(error)[0]?.message})`);
    }
  }

  /** `reason` follows the set's name and type, as "is disabled" does. */
  setApart({ name, type }: SetRef, reason: string, fix = "manage it with the host's own tools"): void {
    const message = `${describeSet({ name, type })} ${reason}, and is left as it is`;
    this.delete({ name, type });
    this.#apart.put({ name, type });
    this.unmanaged.push({ code: "UnmanagedSet", message, fix, set: { name, type } });
  }
}

/** Where TTLs differ the lowest wins (RFC 2181 section 5.2). */
function joined(a: RecordSet, b: RecordSet): RecordSet {
  const ttl = Math.min(a.ttl, b.ttl);
  const otherTtl = Math.max(a.ttl, b.ttl, a.otherTtl ?? 0, b.otherTtl ?? 0);
  return { ...a, ttl, rdata: sortRdata([...a.rdata, ...b.rdata]), ...(otherTtl > ttl && { otherTtl }) };
}
