import type { Problem } from "../../../base/problems";
import type { RecordSet } from "../../../dns/record-set";
import { hasOption, optionsOf } from "../../../dns/types/value-options";
import { actionOf } from "../../../model/change";
import type { ZoneRef } from "../../../model/governance";
import type { GovernanceChange, HistoryPage } from "../../../model/history";
import { spellValues } from "../../../model/spelling";
import { type Plan, type PlannedChange, zoneOf } from "../../../planner/plan";
import { printableJson } from "../printable";
import { type PlanFormat, viewOf } from "./view";

export const jsonPlan: PlanFormat = (plan) =>
  jsonDocument({
    changes: jsonChanges(plan),
    warnings: plan.warnings,
    ...(plan.refusals.length > 0 && { errors: plan.refusals }),
  });

export function jsonFindings(errors: readonly Problem[], warnings: readonly Problem[]): Iterable<string> {
  return jsonDocument({ errors, warnings });
}

export function jsonHistory({ entries, next }: HistoryPage): Iterable<string> {
  const changes = entries.map(({ batch: { id, status, ...batch }, change }) => ({
    batch: id,
    ...batch,
    batchStatus: status,
    status: change.status,
    ...(change.kind === "recordSet" ? setChange(change, change.zone) : governanceChange(change)),
  }));
  return jsonDocument({ changes }, { next });
}

export function* jsonChanges(plan: Plan): Iterable<object> {
  const { groups, zones } = viewOf(plan);
  yield* groups.map(governanceChange);
  for (const { zone, governance, changes } of zones) {
    yield* governance.map(governanceChange);
    for (const change of changes) yield setChange(change, zone);
  }
}

function setChange(change: PlannedChange, { name: zone, backend }: ZoneRef): object {
  const { name, type, takeover, ownerGroup, hidden } = change;
  const sides = hidden
    ? { before: null, after: null }
    : { before: side(change.before), after: side(change.after) };
  return {
    kind: "recordSet",
    action: actionOf(change),
    zone,
    backend,
    name,
    type,
    ...sides,
    takeover,
    ownerGroup,
    hidden,
  };
}

function governanceChange(change: GovernanceChange): object {
  const { kind, before, after } = change;
  const { name: zone, backend } = zoneOf(change) ?? {};
  return { kind, action: actionOf(change), before, after, zone, backend };
}

function side(set: RecordSet | null): object | null {
  const options = hasOption(set) ? set?.rdata.map((value) => optionsOf(value) ?? {}) : undefined;
  return set && { ttl: set.ttl, values: spellValues(set), options };
}

/** One item on each line, which streams and reads well in a diff. */
export function* jsonDocument(
  lists: Record<string, Iterable<object>>,
  fields: Record<string, unknown> = {},
): Iterable<string> {
  yield "{";
  for (const [key, value] of Object.entries(fields))
    if (value !== undefined) yield `  "${key}": ${printableJson(value)},`;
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
