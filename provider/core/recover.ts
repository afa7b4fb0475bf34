import { UserError } from "../base/problems";
import type { SetMap } from "../dns/record-set";
import type { ChangeStatus } from "../model/batch";
import { invert, type SetChange } from "../model/change";
import { sameSet } from "../model/equivalence";
import type { ZoneRef } from "../model/governance";
import { shows } from "../model/share";
import { planOf, type ZonePlan, zonePlanOf, zonePlansOf } from "../planner/plan";
import type { Context } from "./context";
import { directRun, load, type Loaded, locatedIn } from "./load";
import { locatorFor } from "./locate";
import type { OpenBatch } from "./open-batches";
import { Recorder } from "./record";
import type { Run } from "./service";

/** `load` for a run that holds its zones' locks. A batch that is still open there belongs to a dead run. */
export async function loadAfterRecovery(run: Run, context: Context): Promise<Loaded> {
  const found = await load(run, context);
  if (found.open.length === 0) return found;
  const zones = [...(context.zones ?? []), ...run.declared.zones];
  for (const open of found.open) await recover(open, { ...context, zones });
  return load(run, context);
}

/** Records what a dead run left in DNS. It neither finishes nor undoes anything: nobody has asked for that. */
async function recover({ batch, changes }: OpenBatch, context: Context): Promise<void> {
  const locator = await locatorFor(context);
  const intended = zonePlansOf(changes.filter((change) => change.kind === "recordSet"));
  const statuses = new Map<unknown, ChangeStatus>();
  const landed: ZonePlan[] = [];
  for (const entry of intended) {
    const zone = await locator.translate(entry.zone);
    const live = await readIfReachable(zone, entry.changes, context);
    for (const change of entry.changes) statuses.set(change, statusOf(change, live));
    const complete = entry.changes.filter((change) => statuses.get(change) === "Complete");
    if (complete.length > 0) landed.push(zonePlanOf(zone, complete));
  }

  const exceptions = new Map<number, ChangeStatus>();
  changes.forEach((change, index) => {
    const status = statuses.get(change) ?? "Failed";
    if (status !== "Failed") exceptions.set(index, status);
  });
  const whole = exceptions.size === changes.length && ![...exceptions.values()].includes("Unknown");
  const status = whole ? "Complete" : exceptions.size > 0 ? "PartialFailure" : "Failed";
  const message = "the run ended before it recorded its outcome, and a later one read this back";
  const zones = landed.map(({ zone }) => zone);
  const now = await load(directRun("edit", zones, batch.owner), { ...context, actor: undefined });
  await context.store.transaction(async (writer) => {
    // A run that holds another of the batch's zones may have recovered it meanwhile.
    if ((await writer.batch(batch.id))?.status !== "PendingProcessing") return;
    const [recorder, done] = [new Recorder(now, writer), planOf(batch.owner, { zones: landed })];
    await recorder.record([done]);
    await recorder.close(batch, done, { status, message, changes: "Failed", exceptions });
  });
}

async function readIfReachable(zone: ZoneRef, sets: readonly SetChange[], context: Context) {
  try {
    const located = locatedIn(await load(directRun("edit", [zone]), context), zone);
    return await located.use((backend) => backend.readSets(sets));
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function statusOf(change: SetChange, live: SetMap | undefined): ChangeStatus {
  if (!live) return "Unknown";
  const set = live.get(change);
  if (change.share)
    return shows(set, change) ? "Complete" : shows(set, invert(change)) ? "Failed" : "Unknown";
  return sameSet(set, change.after) ? "Complete" : sameSet(set, change.before) ? "Failed" : "Unknown";
}
