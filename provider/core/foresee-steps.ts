import { groupBy } from "../base/group-by";
import type { Problem } from "../base/problems";
import { writesOf, type ZonePlan } from "../planner/plan";
import { WEIGHT } from "../planner/rehearsal/rehearsal";
import { stepsOf } from "../planner/rehearsal/steps";
import type { Loaded } from "./load";
import { rehearse } from "./rehearse";

/** Warns of the zones that a run will write in several steps, and of the names that no order keeps answering. */
export async function foreseeSteps(
  zones: readonly ZonePlan[],
  loaded: Loaded,
  unreadable: ReadonlySet<string>,
): Promise<Problem[]> {
  const rehearsal = await rehearse(
    zones.map((plan) => ({ zone: plan.zone, changes: writesOf(plan) })),
    loaded,
    unreadable,
  );
  if (!rehearsal) return [];
  const split = [...groupBy(stepsOf(rehearsal), ([move]) => move?.state.zone)].filter(
    ([, own]) => own.length > 1,
  );
  const gaps = [...rehearsal.waived]
    .filter(({ weight }) => weight > WEIGHT.danglingAlias)
    .map(({ name }) => name);
  return [
    ...split.map(([zone, { length }]) => ({
      code: "NotAtomic",
      message: `the changes to ${zone?.name} take ${length} steps, with other zones' in between, so that every name keeps answering`,
    })),
    ...[...new Set(gaps)].map((name) => ({
      code: "GapAcrossZones",
      message: `${name} may lack an answer for a moment, since it needs two zones to change at the same time`,
      fix: "add the new records in one apply, and remove the old ones in a second",
    })),
  ];
}
