import { groupBy } from "../../../base/group-by";
import type { Batch } from "../../../model/batch";
import { distinctZones } from "../../../model/governance";
import type { HistoryPage, RecordedChange } from "../../../model/history";
import { zoneOf } from "../../../planner/plan";
import { printable } from "../printable";
import type { Colors } from "../terminal";
import { governanceLine } from "./text-governance";
import { recordLines } from "./text-records";

export function* textHistory({ entries, next }: HistoryPage, colors: Colors): Iterable<string> {
  if (entries.length === 0) yield "No changes in the history match.";
  for (const { batch, changes } of byBatch(entries)) {
    const status = batch.status === "Complete" ? colors.green(batch.status) : colors.red(batch.status);
    const when = batch.createdAt.replace(/\.\d+Z$/, "Z");
    yield `${colors.bold(when)}  ${printable(batch.user)}  ${batch.origin}  ${status}  ${colors.dim(printable(`${batch.id}  ${batch.owner}`.trim()))}`;
    if (batch.comment) yield `  ${colors.cyan(printable(batch.comment))}`;
    if (batch.message) for (const line of batch.message.split("\n")) yield `  ${colors.dim(printable(line))}`;
    const views = distinctZones(
      changes.flatMap((change) => (change.kind === "recordSet" ? change.zone : (zoneOf(change) ?? []))),
    );
    const hasCopies = new Set(views.map(({ name }) => name)).size < views.length;
    for (const state of new Set(changes.map((change) => change.status))) {
      const alike = changes.filter((change) => change.status === state);
      if (batch.status === "PartialFailure") yield `  ${state}:`;
      for (const change of alike) {
        if (change.kind !== "recordSet")
          yield `${governanceLine(change, colors)}  ${colors.dim(zoneOf(change)?.name ?? "")}`.trimEnd();
      }
      const sets = alike.filter((change) => change.kind === "recordSet");
      for (const [backend, own] of groupBy(sets, ({ zone }) => (hasCopies ? zone.backend : ""))) {
        if (backend) yield `  on ${printable(backend)}`;
        yield* recordLines(own, colors);
      }
    }
    yield "";
  }
  if (next) yield `There is more: add --from ${next}`;
}

export function byBatch(entries: HistoryPage["entries"]): { batch: Batch; changes: RecordedChange[] }[] {
  const groups = [...groupBy(entries, ({ batch }) => batch.id).values()];
  return groups.map((own) => ({ batch: own[0]?.batch as Batch, changes: own.map(({ change }) => change) }));
}
