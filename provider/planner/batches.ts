import { UserError } from "../base/problems";
import type { SetChange } from "../model/change";
import { orderByName } from "./ordering";

/** A bound on one write, such as a message's bytes. */
export interface BatchLimit {
  readonly capacity: number;
  weigh(change: SetChange): number;
}

/** Fills as few writes as the limits allow, in a safe order. A name is never split, so it changes atomically. */
export function fillBatches<Change extends SetChange>(
  changes: readonly Change[],
  limits: readonly BatchLimit[],
): Change[][] {
  const batches: Change[][] = [];
  let batch: Change[] = [];
  let room = limits.map(() => -1);
  for (const group of orderByName(changes)) {
    const weights = limits.map((limit) => group.reduce((sum, change) => sum + limit.weigh(change), 0));
    const overflows = () => weights.some((weight, index) => weight > (room[index] ?? 0));
    if (batches.length === 0 || overflows()) {
      batches.push((batch = []));
      room = limits.map(({ capacity }) => capacity);
      if (overflows()) throw tooLarge(group);
    }
    room = room.map((left, index) => left - (weights[index] ?? 0));
    batch.push(...group);
  }
  return batches;
}

function tooLarge(group: readonly SetChange[]): UserError {
  const types = group.map(({ type }) => type).join(", ");
  return new UserError({
    code: "ChangeTooLarge",
    message: `the change to ${group[0]?.name} (${types}) is more than the backend takes in one write`,
    fix: "change fewer of its values at a time, or spread them over several names",
  });
}
