import type { Name } from "../dns/name";
import type { SetMap } from "../dns/record-set";
import type { Batch } from "../model/batch";
import { sameSet } from "../model/equivalence";
import type { IntendedChange } from "../model/history";
import { type KnownSet, NOBODY } from "../model/owner";
import { shows } from "../model/share";
import type { StoreReader } from "../store/store";
import type { LocatedZone } from "./locate";

/** A batch with an intent and no outcome: it is being written, or its run died. */
export interface OpenBatch {
  readonly batch: Batch;
  readonly changes: readonly IntendedChange[];
}

export async function openBatchesIn(zones: readonly Name[], store: StoreReader): Promise<OpenBatch[]> {
  const batches = zones.length > 0 ? await store.openBatches(zones) : [];
  return Promise.all(batches.map(async (batch) => ({ batch, changes: await store.changesOf(batch.id) })));
}

/** Adds to `known` the marks that recovering the open batches will store, so that a plan need not wait for it. */
export function foreseeMarks(
  open: readonly OpenBatch[],
  located: LocatedZone,
  live: SetMap,
  known: SetMap<KnownSet>,
): void {
  const backends = [located.zone.backend, located.known?.zone.backend];
  for (const { batch, changes } of open) {
    for (const change of batch.owner === NOBODY ? [] : changes) {
      if (change.kind !== "recordSet" || change.zone.name !== located.zone.name) continue;
      const { zone, after, ownerGroup, share } = change;
      const hasLanded = share ? shows(live.get(change), change) : sameSet(live.get(change), after);
      if (after && backends.includes(zone.backend) && hasLanded) {
        const others = known.get(change)?.shares?.filter(({ owner }) => owner !== batch.owner) ?? [];
        const own = share?.after.length ? [{ owner: batch.owner, rdata: share.after }] : [];
        const holders = share ? { owner: null, shares: [...others, ...own] } : { owner: batch.owner };
        known.put({ ...after, ...holders, ownerGroup });
      }
    }
  }
}
