import { SetMap, type SetRef } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { isWritten, sameSet } from "../model/equivalence";
import { type Holdings, markOf } from "../model/owner";
import { withNextSerial } from "./diff";
import type { PlannedChange } from "./plan";
import { rivalOf } from "./rules/cname";

/** The changes whose `before` DNS no longer holds, or whose name another set has taken. */
export function staleAmong(changes: readonly SetChange[], live: SetMap): SetChange[] {
  let touched: SetMap<SetRef> | undefined;
  const stays = (set: SetRef) => !(touched ??= new SetMap(changes)).has(set);
  return changes.filter(
    (change) =>
      !sameSet(live.get(change), change.before) ||
      (!change.before && rivalOf(change, live.at(change.name), stays)),
  );
}

/** What is left to do of changes that were made up earlier. What DNS already has is not written again. */
export function rebase(wanted: readonly PlannedChange[], { live, known }: Holdings) {
  const isDone = (change: SetChange) => isWritten(live.get(change), change.after);
  const changes = wanted.flatMap((change): PlannedChange | [] => {
    const { after, ownerGroup } = change;
    const [now = null, mark] = [live.get(change), known.get(change)];
    const former = markOf(mark);
    if (!isDone(change)) return { ...change, before: now, after: withNextSerial(after, now), former };
    const recorded = sameSet(mark, after) && (!after || former.ownerGroup === ownerGroup);
    return recorded ? [] : { ...change, before: mark ?? now, former, storeOnly: true };
  });
  return { changes, stale: staleAmong(wanted, live).filter((change) => !isDone(change)) };
}
