import { UserError } from "../base/problems";
import type { SetChange } from "../model/change";
import { orderByName } from "./order";

/** A bound on one write, such as a message's bytes. */
export interface WriteLimit {
  readonly capacity: number;
  weigh(change: SetChange): number;
}

/** A plan's changes are ordered to count their writes, and again to send them. */
const ordered = new WeakMap<readonly SetChange[], SetChange[][]>();

/** Fills as few writes as the limits allow, in a safe order. A name is never split, so it changes atomically. */
export function packWrites<Change extends SetChange>(
  changes: readonly Change[],
  limits: readonly WriteLimit[],
): Change[][] {
  const writes: Change[][] = [];
  let write: Change[] = [];
  let room = limits.map(() => -1);
  const groups = (ordered.get(changes) as Change[][] | undefined) ?? orderByName(changes);
  ordered.set(changes, groups);
  /** Takes the group's weights from the room, and says whether there was enough. */
  const fits = (group: readonly Change[]) =>
    limits.every((limit, index) => {
      for (const change of group) room[index] = (room[index] ?? 0) - limit.weigh(change);
      return (room[index] ?? 0) >= 0;
    });
  for (const group of groups) {
    if (writes.length === 0 || !fits(group)) {
      writes.push((write = []));
      room = limits.map(({ capacity }) => capacity);
      if (!fits(group)) throw tooLarge(group);
    }
    for (const change of group) write.push(change);
  }
  return writes;
}

function tooLarge(group: readonly SetChange[]): UserError {
  const types = group.map(({ type }) => type).join(", ");
  return new UserError({
    code: "ChangeTooLarge",
    message: `the change to ${group[0]?.name} (${types}) is more than the backend takes in one write`,
    fix: "change fewer of its values at a time, or spread them over several names",
  });
}
