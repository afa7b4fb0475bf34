import type { Problem } from "../../base/problems";
import type { RecordSet } from "../../dns/record-set";
import { describeSet } from "../../model/validation";
import type { RecordsFile } from "./formats/format";

/** A declared set has one TTL, and no trace of another that its records had. */
export function mixedTtls(sets: readonly RecordSet[], placeOf?: RecordsFile["placeOf"]): Problem[] {
  return sets
    .filter(({ type, otherTtl }) => otherTtl !== undefined && type !== "RRSIG")
    .map((set) => ({
      code: "TtlChanged",
      message: `${describeSet(set)} has the TTLs ${set.ttl} and ${set.otherTtl}, and is declared with ${set.ttl}`,
      fix: "give all its records one TTL",
      place: placeOf?.(set),
    }));
}
