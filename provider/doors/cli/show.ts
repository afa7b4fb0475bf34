import type { Plan } from "../../planner/plan";
import { html } from "./formats/html";
import { jsonPlan } from "./formats/json";
import { markdown } from "./formats/markdown";
import { planReport } from "./formats/report";
import { textPlan } from "./formats/text";
import type { PlanFormat, Purpose } from "./formats/view";
import type { Format } from "./options";
import type { Terminal } from "./terminal";

const PLAN_FORMATS: Record<Format, PlanFormat> = {
  text: textPlan,
  json: jsonPlan,
  markdown: (plan, { purpose }) => markdown(planReport(plan, purpose)),
  html: (plan, { purpose }) => html(planReport(plan, purpose)),
};

/** The warnings come last, where a long plan does not push them off the screen. */
export async function showPlan(
  plan: Plan,
  purpose: Purpose,
  format: Format,
  { out, err }: Terminal,
): Promise<void> {
  await out.print(PLAN_FORMATS[format](plan, { purpose, colors: out.colors }));
  await err.report("warning", plan.warnings);
}
