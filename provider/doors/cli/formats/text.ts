import { isOwnConnection } from "../../../model/backend-config";
import { zoneKey, type ZoneRef } from "../../../model/governance";
import { changesRecords, type Plan } from "../../../planner/plan";
import { counted, printable } from "../printable";
import type { Colors } from "../terminal";
import { governanceLine } from "./text-governance";
import { recordLines } from "./text-records";
import { isEmpty, type PlanFormat, type Purpose, tally, viewOf } from "./view";

export const textPlan: PlanFormat = function* (plan, { purpose, colors }) {
  const { groups, zones } = viewOf(plan);
  if (groups.length > 0) {
    yield colors.bold("Groups");
    for (const change of groups) yield governanceLine(change, colors);
    yield "";
  }
  for (const { zone, governance, changes, missing } of zones) {
    yield zoneHeading(zone, colors) + (missing ? colors.green("  (does not exist yet)") : "");
    for (const change of governance) yield governanceLine(change, colors);
    yield* recordLines(changes, colors);
    yield "";
  }
  yield colors.bold(summaryOf(plan, purpose));
};

export function summaryOf(plan: Plan, purpose: Purpose): string {
  return { plan: planSummary, drift: driftSummary, sync: syncSummary }[purpose](plan);
}

function zoneHeading({ name, backend }: ZoneRef, colors: Colors): string {
  const unnamed = isOwnConnection(backend) && backend.endsWith(`:${name}`);
  return colors.bold(name) + (unnamed ? "" : colors.dim(` on ${printable(backend)}`));
}

function planSummary(plan: Plan): string {
  if (isEmpty(plan)) return "No changes.";
  const counts = tally(plan);
  const parts = [`${counts.create} to create`, `${counts.update} to update`, `${counts.delete} to delete`];
  if (counts.abandon > 0) parts.push(`${counted(counts.abandon, "zone")} to abandon`);
  const takeovers = counts.takeover > 0 ? ` (${counted(counts.takeover, "takeover")})` : "";
  const storeOnly = !changesRecords(plan) && !plan.zones.some(({ missing }) => missing);
  return `Plan: ${parts.join(", ")}${takeovers}.${storeOnly ? " No changes to DNS." : ""}`;
}

function driftSummary(plan: Plan): string {
  const failed = new Set(plan.failures?.map(({ zone }) => zoneKey(zone))).size;
  const unread = failed > 0 ? ` ${counted(failed, "zone")} could not be checked.` : "";
  if (!changesRecords(plan)) return `No drift in ${counted(plan.zones.length, "zone")}.${unread}`;
  const counts = tally(plan);
  return `Drift: ${counts.create} missing, ${counts.update} changed, ${counts.delete} extra. The marks show what apply would do.${unread}`;
}

function syncSummary(plan: Plan): string {
  if (!changesRecords(plan)) return `The store already matches ${counted(plan.zones.length, "zone")}.`;
  const counts = tally(plan);
  return `Recorded from DNS: ${counts.create} new, ${counts.update} changed, ${counts.delete} gone.`;
}
