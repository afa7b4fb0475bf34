import type { Problem } from "../../base/problems";
import { notify } from "../../core/notify";
import type { BatchReport } from "../../core/service";
import type { Notice, Notifiers } from "../../model/notify-config";
import type { Plan } from "../../planner/plan";
import { jsonChanges } from "./formats/json";
import { appliedLine, failureLines } from "./formats/outcome";
import { problemLines } from "./formats/problems";
import { NO_COLORS } from "./formats/report";
import { textPlan } from "./formats/text";
import { type Purpose, zonesIn } from "./formats/view";
import { printable } from "./printable";
import type { Terminal } from "./terminal";

const MOST_ITEMS = 500;

/** `outcome` are the lines that come before the plan's. */
export function noticeOf(
  event: Notice["event"],
  subject: string,
  outcome: readonly string[],
  plan: Plan,
  purpose: Purpose,
  details = {},
): Notice {
  const lines = firstOf(textPlan(plan, { purpose, colors: NO_COLORS }));
  if (lines.length === MOST_ITEMS) lines.push("(cut short)");
  const text = `${[...outcome, "", ...lines].join("\n").trim()}\n`;
  return {
    event,
    subject: printable(`[dnsform] ${subject}`),
    text,
    details: { owner: plan.owner, ...details, changes: firstOf(jsonChanges(plan)) },
  };
}

export function failureNotice(subject: string, problems: readonly Problem[], details = {}): Notice {
  const text = [...problemLines("error", problems, NO_COLORS)].join("\n");
  return { event: "failure", subject: `[dnsform] ${subject}`, text, details };
}

export function outcomeLines(plan: Plan, report: BatchReport): string[] {
  return report.status === "Complete"
    ? [appliedLine(plan, report, NO_COLORS)]
    : firstOf(failureLines(report, NO_COLORS));
}

export async function announceBatch(
  plan: Plan,
  report: BatchReport,
  notifiers: Notifiers,
  { err }: Terminal,
): Promise<void> {
  const { id: batch, status } = report;
  const notice = noticeOf(
    "batch",
    `${status}: changes to ${zonesIn(plan)}`,
    outcomeLines(plan, report),
    plan,
    "plan",
    { batch, status },
  );
  await err.report("warning", await notify(notice, notifiers));
}

function firstOf<Item>(items: Iterable<Item>): Item[] {
  const first: Item[] = [];
  for (const item of items) if (first.push(item) === MOST_ITEMS) break;
  return first;
}
