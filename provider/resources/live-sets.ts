import { problemsOf } from "../base/problems";
import type { Service } from "../core/service";
import type { RecordSet, SetMap, SetRef } from "../dns/record-set";
import { zoneKey, type ZoneRef } from "../model/governance";

/** Up to here, queries are cheaper than the transfer of a zone that may be large. */
const QUERIES_BEFORE_TRANSFER = 8;

/** The live sets for one refresh: after a few queries to a zone, one transfer answers the rest. */
export class LiveSets {
  readonly #zones = new Map<string, { asked: number; whole?: Promise<SetMap | undefined> }>();

  constructor(private readonly service: Service) {}

  async get(zone: ZoneRef, ref: SetRef): Promise<RecordSet | undefined> {
    const entry = this.#zones.get(zoneKey(zone)) ?? { asked: 0 };
    this.#zones.set(zoneKey(zone), entry);
    if (++entry.asked > QUERIES_BEFORE_TRANSFER) {
      entry.whole ??= this.service.readRecords(zone).catch((error: unknown) => void problemsOf(error));
    }
    // A set that the transfer lacks may only be hidden from this user, and "gone" drops it from the state.
    return (await entry.whole)?.get(ref) ?? (await this.service.readRecords(zone, [ref])).get(ref);
  }

  /** After a write. */
  forget(): void {
    this.#zones.clear();
  }
}
