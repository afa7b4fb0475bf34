import { mapAll } from "../base/concurrency";
import { throwIfAny } from "../base/problems";
import type { SetMap } from "../dns/record-set";
import { sameSet } from "../model/equivalence";
import { type KnownSet, markOf } from "../model/owner";
import { isSignatureData } from "../model/validation";
import { changesRecords, type PlannedChange, planOf, zonePlanOf } from "../planner/plan";
import { knownSets, type Loaded, ZONES_AT_ONCE } from "./load";
import { newBatch, Recorder } from "./record";
import type { Synced } from "./service";

/** Brings the store's sets in line with DNS. Owners and owner groups stay. The caller holds the zones' locks. */
export async function sync(loaded: Loaded): Promise<Synced> {
  const { authority, context, run } = loaded;
  const locatedZones = [...loaded.locatedZones.values()];
  throwIfAny(
    locatedZones
      .filter(({ zone }) => authority && !authority.rightsIn(zone).isAdmin)
      .map(({ zone }) => ({
        code: "UserIsNotAuthorizedError",
        message: `${context.actor?.user} may not sync ${zone.name}`,
        fix: "ask the operator, or a member of its admin group",
      })),
  );
  const zones = await mapAll(locatedZones, ZONES_AT_ONCE, async (located) => {
    const [live, known] = await Promise.all([
      located.use((backend) => backend.readZone()),
      knownSets(located, loaded),
    ]);
    return zonePlanOf(located.zone, outsideChanges(live, known));
  });
  const plan = planOf(run.owner.id, { zones });
  if (!changesRecords(plan)) return { plan };
  const batch = newBatch(run, context);
  await context.store.transaction((writer) => new Recorder(loaded, writer).recordAtOnce(batch, plan));
  return { plan, batchId: batch.id };
}

export function outsideChanges(live: SetMap, known: SetMap<KnownSet>): PlannedChange[] {
  const changes: PlannedChange[] = [];
  for (const after of live) {
    const { name, type } = after;
    const before = known.get(after) ?? null;
    if (isSignatureData(type) || sameSet(before, after)) continue;
    changes.push({ name, type, before, after, ...marksOf(before) });
  }
  for (const before of known) {
    const { name, type } = before;
    if (!live.has(before)) changes.push({ name, type, before, after: null, ...marksOf(before) });
  }
  return changes;
}

/** The history keeps whose a set was, since a deleted set's mark goes with it. */
function marksOf(known: KnownSet | null): Pick<PlannedChange, "ownerGroup" | "former"> {
  return {
    ...(known?.ownerGroup && { ownerGroup: known.ownerGroup }),
    ...(known?.owner && { former: markOf(known) }),
  };
}
