import type { BatchReport } from "../../../core/service";
import { actionOf } from "../../../model/change";
import type { Plan } from "../../../planner/plan";
import { counted, printable } from "../printable";
import type { Colors } from "../terminal";
import { MARKS } from "./marks";
import { problemLines } from "./problems";
import { tally } from "./view";

export function appliedLine(plan: Plan, { id }: BatchReport, colors: Colors, scope?: string): string {
  const counts = tally(plan);
  const parts = [`${counts.create} created`, `${counts.update} updated`, `${counts.delete} deleted`];
  if (counts.abandon > 0) parts.push(`${counted(counts.abandon, "zone")} abandoned`);
  return (
    colors.bold(colors.green(`Applied${to(scope)}: ${parts.join(", ")}.`)) +
    (id ? colors.dim(` Batch ${id}`) : "")
  );
}

/** Why an apply failed, and exactly what it left behind. */
export function* failureLines(
  { problems, leftovers }: BatchReport,
  colors: Colors,
  scope?: string,
): Iterable<string> {
  yield* problemLines("error", problems, colors);
  yield leftovers.length === 0
    ? `The apply${to(scope)} failed, and none of its changes stand: whatever may have landed was read back and undone.`
    : `The apply${to(scope)} failed part-way. Run plan to see what is left. These changes stand, or may:`;
  for (const { zone, change, status } of leftovers) {
    const state = status === "Complete" ? "applied" : "unknown";
    yield printable(
      `  ${MARKS[actionOf(change)]} ${change.name} ${change.type} on ${zone.backend}: ${state}`,
    );
  }
}

/** A run of several batches says which each line is about. */
function to(scope: string | undefined): string {
  return scope === undefined ? "" : ` to ${printable(scope)}`;
}
