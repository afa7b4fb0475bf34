import { randomUUID } from "node:crypto";
import { userInfo } from "node:os";
import { describeProblem, problemsOf, UserError } from "../base/problems";
import type { ChangeStatus } from "../model/batch";
import type { SetChange } from "../model/change";
import { changesRecords, type Plan } from "../planner/plan";
import type { BatchOutcome, IntendedChange, Store } from "../store/store";
import { hasMoved, Recorder } from "./recording";
import type { BatchReport } from "./service";
import { siteOf, type Survey } from "./survey";
import { type WriteFailure, writeZones } from "./writing";

/** Records the intent, writes, and records the outcome. The caller holds the zones' locks. */
export async function execute(plan: Plan, survey: Survey, store: Store): Promise<BatchReport> {
  const { owner, comment } = survey.run;
  const writes = plan.zones
    .filter(({ changes, missing }) => changes.length > 0 || missing)
    .map((zone) => ({ site: siteOf(survey, zone.zone), plan: zone }));
  const id = changesRecords(plan) || plan.governance.length > 0 ? randomUUID() : undefined;
  if (id) {
    const createdAt = new Date().toISOString();
    const batch = { id, createdAt, user: operatorName(), owner: owner.id, comment };
    await store.transaction((writer) =>
      writer.openBatch({ ...batch, status: "PendingProcessing" }, intentOf(plan)),
    );
  }

  const failure = await writeZones(writes);
  const outcome = outcomeOf(plan, failure);
  const report = { id, status: outcome.status, problems: [], standing: [], ...failure };
  const done = failure ? standingPart(plan, failure) : { ...plan, zones: plan.zones.filter(leavesAMark) };
  if (!id && done.zones.length === 0) return report;
  try {
    await store.transaction(async (writer) => {
      await new Recorder(survey, writer).record(done);
      if (id) await writer.closeBatch(id, outcome);
    });
  } catch (error) {
    if (writes.length === 0) throw error;
    throw new UserError([...report.problems, notRecorded(outcome), ...problemsOf(error)]);
  }
  return report;

  function leavesAMark({ zone, changes, claims, releases }: Plan["zones"][number]): boolean {
    return changes.length + claims.length + releases.length > 0 || hasMoved(siteOf(survey, zone));
  }
}

function* intentOf({ zones, governance }: Plan): Iterable<IntendedChange> {
  for (const { zone, changes } of zones)
    for (const change of changes) yield { kind: "recordSet", zone, ...change };
  yield* governance;
}

function outcomeOf(plan: Plan, failure: WriteFailure | undefined): BatchOutcome {
  if (!failure) return { status: "Complete", changes: "Complete" };
  const standing = new Map(failure.standing.map(({ change, status }) => [change, status]));
  const exceptions = new Map<number, ChangeStatus>();
  const inOrder: SetChange[] = plan.zones.flatMap(({ changes }) => changes);
  inOrder.forEach((change, index) => {
    const status = standing.get(change);
    if (status) exceptions.set(index, status);
  });
  const message = failure.problems.slice(0, 10).map(describeProblem).join("\n");
  return { status: standing.size > 0 ? "PartialFailure" : "Failed", message, changes: "Failed", exceptions };
}

function standingPart(plan: Plan, { standing }: WriteFailure): Pick<Plan, "governance" | "zones"> {
  const stands = new Set(standing.filter(({ status }) => status === "Complete").map(({ change }) => change));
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

function notRecorded({ status }: BatchOutcome) {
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
