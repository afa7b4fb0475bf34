import { throwIfAny } from "../../base/problems";
import { hasDifferences } from "../../planner/plan";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withProject } from "../project";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";

interface PlanOptions extends RunOptions {
  readonly detailedExitcode?: boolean;
}

export async function plan(options: PlanOptions, terminal: Terminal): Promise<ExitStatus> {
  const planned = await withProject(options, terminal, (service, run) => service.plan(run));
  await showPlan(planned, "plan", options.format, terminal);
  throwIfAny(planned.refusals);
  return options.detailedExitcode && hasDifferences(planned) ? EXIT.differences : EXIT.fine;
}
