import type { Problem } from "../../base/problems";
import type { RecordSet } from "../../dns/record-set";
import { actionOf } from "../../model/change";
import { spellValues } from "../../model/spelling";
import type { GovernanceChange, Plan } from "../../planner/plan";
import { printableJson } from "../printable";
import { type PlanFormat, viewOf } from "./view";

export const jsonPlan: PlanFormat = (plan) => document({ changes: changesOf(plan), warnings: plan.warnings });

export function jsonFindings(errors: readonly Problem[], warnings: readonly Problem[]): Iterable<string> {
  return document({ errors, warnings });
}

function* changesOf(plan: Plan): Iterable<object> {
  const { groups, zones } = viewOf(plan);
  yield* groups.map(governanceChange);
  for (const { zone, governance, changes } of zones) {
    const where = { zone: zone.name, backend: zone.backend };
    for (const change of governance) yield { ...governanceChange(change), ...where };
    for (const change of changes) {
      const { name, type, takeover, ownerGroup } = change;
      const sides = { before: side(change.before), after: side(change.after) };
      yield {
        kind: "recordSet",
        action: actionOf(change),
        ...where,
        name,
        type,
        ...sides,
        takeover,
        ownerGroup,
      };
    }
  }
}

function governanceChange(change: GovernanceChange): object {
  return { kind: change.kind, action: actionOf(change), before: change.before, after: change.after };
}

function side(set: RecordSet | null): object | null {
  return set && { ttl: set.ttl, values: spellValues(set) };
}

/** One item on each line, which streams and reads well in a diff. */
function* document(lists: Record<string, Iterable<object>>): Iterable<string> {
  yield "{";
  let held = '  "version": 1';
  for (const [key, items] of Object.entries(lists)) {
    yield `${held},`;
    held = `  "${key}": [`;
    let empty = true;
    for (const item of items) {
      yield empty ? held : `${held},`;
      held = `    ${printableJson(item)}`;
      empty = false;
    }
    if (!empty) yield held;
    held = empty ? `${held}]` : "  ]";
  }
  yield held;
  yield "}";
}
