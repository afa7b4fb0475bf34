import { SetMap, type SetRef, sortRdata } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { isWritten, sameSet } from "../model/equivalence";
import { type Holdings, markOf } from "../model/owner";
import { among, removedBy, shareOf, shiftedBy, shows, without } from "../model/share";
import { withNextSerial } from "./diff";
import type { Claim, PlannedChange } from "./plan";
import { rivalOf } from "./rules/cname";

/** The changes whose `before` DNS no longer holds, or whose name another set has taken. */
export function staleAmong(changes: readonly SetChange[], live: SetMap): SetChange[] {
  let touched: SetMap<SetRef> | undefined;
  const stays = (set: SetRef) => !(touched ??= new SetMap(changes)).has(set);
  return changes.filter(
    (change) =>
      !sameSet(live.get(change), change.before) ||
      (!change.before &&
        rivalOf(change, live.at(change.name), {
          stays,
          atApex: live.has({ name: change.name, type: "SOA" }),
        })),
  );
}

/** The same values added to and removed from a shared set as it is now, unless the owner's own have changed. */
export function rebaseShare(change: PlannedChange, { live, known }: Holdings): PlannedChange | undefined {
  const { type, before, after, share } = change;
  const [now, mark] = [live.get(change), known.get(change)];
  if (sameSet(now, before)) return change;
  const isDone = shows(now, change);
  const own = among(type, before?.rdata, [...(share?.before ?? []), ...(share?.after ?? [])]);
  const needed = isDone ? among(type, own, after?.rdata) : own;
  if (without(type, needed, now?.rdata).length > 0) return undefined;
  return {
    ...change,
    before: now ?? (isDone ? before : null),
    after: shiftedBy(change, now),
    former: markOf(mark),
    ownerGroup: before ? change.ownerGroup : (mark?.ownerGroup ?? change.ownerGroup),
    ...(isDone && { storeOnly: true }),
  };
}

/** Whether a plan for a shared set no longer fits what is its owner's. */
export function isOvertaken(change: PlannedChange, holdings: Holdings, owner: string): boolean {
  const { type, before, share } = change;
  const held = among(type, shareOf(holdings.known.get(change), owner), holdings.live.get(change)?.rdata);
  const gained = without(type, held, [...(before?.rdata ?? []), ...(share?.after ?? [])]);
  return (
    gained.length > 0 || takenFromOthers(change, holdings, owner).length > 0 || !rebaseShare(change, holdings)
  );
}

/** A claim on values of a shared set, as a change that leaves the set as it was. */
export function adoptionOf({ share = [], ...set }: Claim): PlannedChange {
  return { name: set.name, type: set.type, before: set, after: set, share: { before: [], after: share } };
}

/** The values that a change removes from a shared set, and that the store has as another owner's too. */
function takenFromOthers(change: SetChange, { known }: Holdings, owner: string) {
  const others = known.get(change)?.shares?.filter((share) => share.owner !== owner) ?? [];
  return among(
    change.type,
    removedBy(change),
    others.flatMap(({ rdata }) => rdata),
  );
}

/** What is left to do of changes that were made up earlier. What DNS already has is not written again. */
export function rebase(wanted: readonly PlannedChange[], holdings: Holdings, owner: string) {
  const whole = rebaseWhole(
    wanted.filter(({ share }) => !share),
    holdings,
  );
  for (const change of wanted.filter(({ share }) => share)) {
    const rebased = rebaseShare(change, holdings);
    if (rebased) whole.changes.push(...sparingOthers(rebased, holdings, owner));
    else whole.stale.push(change);
  }
  return whole;
}

function sparingOthers(change: PlannedChange, holdings: Holdings, owner: string): PlannedChange[] {
  const { type, before, after, share } = change;
  const mark = holdings.known.get(change);
  const spared = takenFromOthers(change, holdings, owner);
  const source = after ?? before;
  const rdata = sortRdata([...(after?.rdata ?? []), ...spared]);
  const rest = { ...change, after: source && rdata.length > 0 ? { ...source, rdata } : null };
  if (!change.storeOnly && !sameSet(before, rest.after)) return [{ ...rest, former: markOf(mark) }];
  const givenUp = among(type, shareOf(mark, owner), without(type, share?.before, share?.after));
  return givenUp.length > 0 ? [{ ...rest, former: markOf(mark), storeOnly: true }] : [];
}

function rebaseWhole(wanted: readonly PlannedChange[], { live, known }: Holdings) {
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
