import { createColors } from "picocolors";
import { describeProblem, type Problem } from "../../../base/problems";
import { type Action, actionOf } from "../../../model/change";
import type { GovernanceChange, HistoryPage } from "../../../model/history";
import type { Plan, PlannedChange } from "../../../planner/plan";
import { printable } from "../printable";
import { summaryOf } from "./text";
import { byBatch } from "./text-history";
import { type Purpose, viewOf } from "./view";

export const NO_COLORS = createColors(false);

/** What the Markdown and HTML formats show. Its text is safe for a terminal, and still has to be escaped for them. */
export interface Report {
  readonly title: string;
  readonly summary: string;
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  readonly sections: readonly Section[];
}

export interface Section {
  readonly title: string;
  readonly notes: readonly string[];
  readonly governance: readonly GovernanceChange[];
  readonly changes: readonly PlannedChange[];
}

export function planReport(plan: Plan, purpose: Purpose): Report {
  const { groups, zones } = viewOf(plan);
  const texts = (problems: readonly Problem[]) =>
    problems.map((problem) => printable(describeProblem(problem)));
  const sections: Section[] = zones.map(({ zone, governance, changes, missing }) => ({
    title: printable(`${zone.name} on ${zone.backend}`),
    notes: missing ? ["It does not exist yet."] : [],
    governance,
    changes,
  }));
  if (groups.length > 0) sections.unshift({ title: "Groups", notes: [], governance: groups, changes: [] });
  const summary = summaryOf(plan, purpose);
  return {
    title: `dnsform ${purpose}`,
    summary,
    errors: texts(plan.refusals),
    warnings: texts(plan.warnings),
    sections,
  };
}

export function historyReport({ entries, next }: HistoryPage): Report {
  const sections = byBatch(entries).flatMap(({ batch, changes }) =>
    [...new Set(changes.map(({ status }) => status))].map((status) => {
      const alike = changes.filter((change) => change.status === status);
      return {
        title: printable(
          `${batch.createdAt.replace(/\.\d+Z$/, "Z")}, ${batch.origin} by ${batch.user}: ${status}`,
        ),
        notes: [batch.comment, batch.message, `Batch ${batch.id}`]
          .filter((note) => note !== undefined)
          .map(printable),
        governance: alike.filter((change) => change.kind !== "recordSet"),
        changes: alike.filter((change) => change.kind === "recordSet"),
      };
    }),
  );
  const summary = `Changes: ${entries.length}, newest first.${next ? ` There is more: add --from ${next}` : ""}`;
  return { title: "dnsform history", summary, errors: [], warnings: [], sections };
}

export function countsOf({ governance, changes }: Section): Record<Action, number> {
  const counts = { create: 0, update: 0, delete: 0 };
  const abandons = ({ kind, after }: GovernanceChange) => kind === "zone" && !after;
  for (const list of [governance.filter((change) => !abandons(change)), changes])
    for (const change of list) counts[actionOf(change)]++;
  return counts;
}
