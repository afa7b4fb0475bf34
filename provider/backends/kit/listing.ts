import { problemsOf } from "../../base/problems";
import { parseName } from "../../dns/name";
import { formatRdata, parseRdata } from "../../dns/rdata";
import { type RecordSet, type SetRef, sortRdata } from "../../dns/record-set";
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
  /** Adds what `read` gives, or sets it apart if its values cannot be read. */
  add(set: SetRef, read: () => RecordSet): void {
    try {
      this.put(read());
    } catch (error) {
      this.setApart(set, `holds a value that dnsform cannot read (${problemsOf(error)[0]?.message})`);
    }
  }

  /** `reason` follows the set's name and type, as "is disabled" does. */
  setApart({ name, type }: SetRef, reason: string, fix = "manage it with the host's own tools"): void {
    const message = `${describeSet({ name, type })} ${reason}, and is left as it is`;
    this.unmanaged.push({ code: "UnmanagedSet", message, fix, set: { name, type } });
  }
}
