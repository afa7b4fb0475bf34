import { changesRecords, driftOf } from "../../planner/plan";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withProject } from "../project";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";

export async function drift(options: RunOptions, terminal: Terminal): Promise<ExitStatus> {
  const plan = await withProject(options, terminal, (service, run) => service.plan(run));
  const drifted = driftOf(plan);
  await showPlan(drifted, "drift", options.format, terminal);
  return changesRecords(drifted) ? EXIT.differences : EXIT.fine;
}
