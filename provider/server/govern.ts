import { describeProblem } from "../base/problems";
import { governanceDenials } from "../core/check";
import { directRun } from "../core/load";
import { newBatch, Recorder } from "../core/record";
import type { Name } from "../dns/name";
import type { GovernanceChange } from "../model/history";
import { NOBODY } from "../model/owner";
import { planOf } from "../planner/plan";
import type { GovernanceDenial } from "../planner/rules/governance-rights";
import type { Call } from "./context";
import { type Directory, type WritableDirectory, writing } from "./directory";
import { Refusal } from "./refusal";

/** Runs a change to groups, zones or rules in one transaction, while no run is at work in these zones. Groups take the root's lock. */
export function govern<Result>(
  call: Call,
  zones: readonly Name[],
  work: (directory: WritableDirectory) => Promise<Result>,
): Promise<Result> {
  return call.context.store.withZoneLocks(zones, () => writing(work)(call));
}

/** Checks the caller's rights to a change, as for a manifest. `refusals` word the lack of the rights that they name. */
export async function authorise(
  directory: Directory,
  change: GovernanceChange,
  refusals: Partial<Record<GovernanceDenial["lacks"], Refusal>> = {},
): Promise<void> {
  const [denial] = await governanceDenials([change], directory.terms("restSet"), directory.store);
  if (denial) throw refusals[denial.lacks] ?? new Refusal("forbidden", describeProblem(denial));
}

/** Stores changes that have been authorised, and enters them in the history. */
export async function commit(
  directory: WritableDirectory,
  governance: readonly GovernanceChange[],
): Promise<void> {
  if (governance.length === 0) return;
  const { context, caller, store } = directory;
  const batch = newBatch({ ...directRun("edit", []), user: caller.userName }, context);
  const recorder = new Recorder({ context, known: directory, locatedZones: new Map() }, store);
  await recorder.recordAtOnce(batch, planOf(NOBODY, { governance }));
}
