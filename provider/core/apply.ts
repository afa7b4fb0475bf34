import { randomUUID } from "node:crypto";
import { userInfo } from "node:os";
import { describeProblem, problemsOf, UserError } from "../base/problems";
import type { Batch, ChangeStatus } from "../model/batch";
import type { SetChange } from "../model/change";
import type { IntendedChange } from "../model/history";
import { type Changes, changesRecords, type Plan, writesOf } from "../planner/plan";
import type { BatchOutcome } from "../store/store";
import { hasMoved, Recorder } from "./record";
import type { BatchReport } from "./service";
import { locatedIn, type Loaded } from "./load";
import { type WriteFailure, writeZones } from "./write";

/** Records the intent, writes, and records the outcome. The caller holds the zones' locks. */
export async function execute(planned: Plan, loaded: Loaded): Promise<BatchReport> {
  const { store, progress, remote } = loaded.context;
  const plan = (await remote?.prepare(planned)) ?? planned;
  const writes = plan.zones
    .map((zone) => ({ located: locatedIn(loaded, zone.zone), plan: { ...zone, changes: writesOf(zone) } }))
    .filter(({ plan: { changes, missing } }) => changes.length > 0 || missing);
  const batch = changesRecords(plan) || plan.governance.length > 0 ? newBatch(loaded) : undefined;
  // With nothing to write, the intent and the outcome are one transaction, and no crash can part them.
  const intentFirst = writes.some((write) => write.plan.changes.length > 0);
  if (batch && intentFirst) await store.transaction((writer) => writer.openBatch(batch, intentOf(plan)));

  const failure = await writeZones(writes, progress);
  const unfinished = failure ? undefined : await remote?.finish(plan).then(() => undefined, problemsOf);
  progress?.("Recording the outcome");
  const outcome = outcomeOf(plan, failure);
  const report = { id: batch?.id, status: outcome.status, problems: [], leftovers: [], ...failure };
  // What the server would not remove keeps its mark, so that the next run tries again.
  const governance = plan.governance.filter(({ after }) => after ?? !unfinished);
  const done = failure ? leftoverPart(plan, failure) : { governance, zones: plan.zones.filter(leavesAMark) };
  if (!batch && done.zones.length === 0) return report;
  try {
    await store.transaction(async (writer) => {
      if (batch && !intentFirst) await writer.openBatch(batch, intentOf(plan));
      await new Recorder(loaded, writer).record(done);
      if (batch) await writer.closeBatch(batch.id, outcome);
    });
  } catch (error) {
    if (writes.length === 0) throw error;
    throw new UserError([...report.problems, notRecorded(outcome), ...problemsOf(error)]);
  }
  if (unfinished) throw new UserError(unfinished);
  return report;

  function leavesAMark({ zone, changes, claims, releases }: Plan["zones"][number]): boolean {
    return changes.length + claims.length + releases.length > 0 || hasMoved(locatedIn(loaded, zone));
  }
}

export function newBatch({ run: { owner, comment, user }, context }: Pick<Loaded, "run" | "context">): Batch {
  return {
    id: randomUUID(),
    origin: owner.kind === "direct" ? owner.origin : "apply",
    createdAt: new Date().toISOString(),
    user: user ?? context.actor?.user ?? operatorName(),
    owner: owner.id,
    comment,
    status: "PendingProcessing",
  };
}

export function* intentOf({ zones, governance }: Changes): Iterable<IntendedChange> {
  for (const { zone, changes } of zones)
    for (const change of changes) {
      const { name, type, before, after, ownerGroup, former } = change;
      yield { kind: "recordSet", zone, name, type, before, after, ownerGroup, former };
    }
  yield* governance;
}

export function outcomeOf(plan: Plan, failure: WriteFailure | undefined): BatchOutcome {
  if (!failure) return { status: "Complete", changes: "Complete" };
  const leftovers = new Map(failure.leftovers.map(({ change, status }) => [change, status]));
  const exceptions = new Map<number, ChangeStatus>();
  const inOrder: SetChange[] = plan.zones.flatMap(({ changes }) => changes);
  inOrder.forEach((change, index) => {
    const status = leftovers.get(change);
    if (status) exceptions.set(index, status);
  });
  const message = failure.problems.slice(0, 10).map(describeProblem).join("\n");
  return { status: leftovers.size > 0 ? "PartialFailure" : "Failed", message, changes: "Failed", exceptions };
}

export function leftoverPart(plan: Plan, { leftovers }: WriteFailure): Changes {
  // A set that may have been created stays this owner's to remove. One that may have been changed keeps its mark.
  const stands = new Set(
    leftovers
      .filter(({ status, change }) => status === "Complete" || !change.before)
      .map(({ change }) => change),
  );
  const zones = plan.zones
    .map((zone) => ({
      ...zone,
      changes: zone.changes.filter((change) => stands.has(change)),
      claims: [],
      releases: [],
    }))
    .filter(({ changes }) => changes.length > 0);
  return { governance: [], zones };
}

export function notRecorded({ status }: Pick<BatchOutcome, "status">) {
  return {
    code: "NotRecorded",
    message: `${status === "Complete" ? "DNS has the changes" : "the run failed"}, but the store could not record it`,
    fix: "repair the store and run again",
  };
}

/** A container may run as a user id that has no name. */
function operatorName(): string {
  try {
    return userInfo().username;
  } catch {
    return "operator";
  }
}
