import { mapAll } from "../base/concurrency";
import { throwIfAny } from "../base/problems";
import type { SetMap } from "../dns/record-set";
import { sameSet } from "../model/equivalence";
import type { KnownSet } from "../model/owner";
import { isSignatureData } from "../model/validation";
import { changesRecords, type PlannedChange, planOf, zonePlanOf } from "../planner/plan";
import { intentOf, newBatch } from "./apply";
import { ZONES_AT_ONCE } from "./plan";
import { Recorder } from "./record";
import type { Synced } from "./service";
import { knownSets, type Survey } from "./load";

/** Brings the store's sets in line with DNS. Owners and owner groups stay. The caller holds the zones' locks. */
export async function sync(survey: Survey): Promise<Synced> {
  const { authority, context, run } = survey;
  const sites = [...survey.sites.values()];
  throwIfAny(
    sites
      .filter(({ zone }) => authority && !authority.rightsIn(zone).isAdmin)
      .map(({ zone }) => ({
        code: "UserIsNotAuthorizedError",
        message: `${context.actor?.user} may not sync ${zone.name}`,
        fix: "ask the operator, or a member of its admin group",
      })),
  );
  const zones = await mapAll(sites, ZONES_AT_ONCE, async (site) => {
    const [live, known] = await Promise.all([
      site.use((backend) => backend.readZone()),
      knownSets(site, survey),
    ]);
    return zonePlanOf(site.zone, outsideChanges(live, known));
  });
  const plan = planOf(run.owner.id, { zones });
  if (!changesRecords(plan)) return { plan };
  const batch = newBatch(survey);
  await context.store.transaction(async (writer) => {
    await writer.openBatch(batch, intentOf(plan));
    await new Recorder(survey, writer).record(plan);
    await writer.closeBatch(batch.id, { status: "Complete", changes: "Complete" });
  });
  return { plan, batchId: batch.id };
}

function outsideChanges(live: SetMap, known: SetMap<KnownSet>): PlannedChange[] {
  const changes: PlannedChange[] = [];
  for (const after of live) {
    const { name, type } = after;
    const before = known.get(after) ?? null;
    if (isSignatureData(type) || sameSet(before, after)) continue;
    changes.push(
      before?.ownerGroup
        ? { name, type, before, after, ownerGroup: before.ownerGroup }
        : { name, type, before, after },
    );
  }
  for (const before of known) {
    const { name, type, ownerGroup } = before;
    if (!live.has(before))
      changes.push({ name, type, before, after: null, ...(ownerGroup && { ownerGroup }) });
  }
  return changes;
}
