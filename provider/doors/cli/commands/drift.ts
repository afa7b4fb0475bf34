import { throwIfAny } from "../../../base/problems";
import { changesRecords, driftOf } from "../../../planner/plan";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withProject } from "../project";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";

export async function drift(options: RunOptions, terminal: Terminal): Promise<ExitStatus> {
  const plan = driftOf(
    await withProject(options, terminal, (service, run) => service.plan({ ...run, keepGoing: true })),
  );
  const { failures = [] } = plan;
  if (plan.zones.length > 0 || failures.length === 0)
    await showPlan({ ...plan, refusals: failures }, "drift", options.format, terminal);
  throwIfAny(failures);
  return changesRecords(plan) ? EXIT.differences : EXIT.fine;
}
