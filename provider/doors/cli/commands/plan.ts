import { throwIfAny } from "../../../base/problems";
import { hasDifferences } from "../../../planner/plan";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { withProject } from "../project";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";

interface PlanOptions extends RunOptions {
  readonly detailedExitcode?: boolean;
  readonly out?: string;
}

export function plan(options: PlanOptions, terminal: Terminal): Promise<ExitStatus> {
  return withProject(options, terminal, async (service, run, manifest) => {
    const plan = await service.plan(run);
    await showPlan(plan, "plan", options.format, terminal);
    throwIfAny(plan.refusals);
    if (options.out !== undefined)
      await (await import("../saved")).savePlan(options.out, { plan, run }, options.as, service, manifest);
    return options.detailedExitcode && hasDifferences(plan) ? EXIT.differences : EXIT.fine;
  });
}
