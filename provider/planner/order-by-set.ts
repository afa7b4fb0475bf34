import { groupBy } from "../base/group-by";
import { labelsOf, type Name } from "../dns/name";
import { hasTarget } from "../dns/rdata";
import type { SetChange } from "../model/change";
import { excludeEachOther } from "../model/validation";
import { orderByName } from "./order";

/**
 * Orders changes for a host that takes one set at a time. Data come first, then what points at them, and what is given
 * up goes last, in the opposite order. Only a swap deletes before it writes.
 */
export function orderBySet<Change extends SetChange>(changes: readonly Change[]): Change[] {
  const swapped = swapsIn(changes);
  const phases = groupBy(changes, (change) => {
    if (swapped.has(change.name)) return "pointers";
    // A DS stands only while its NS does.
    const isPointer = hasTarget(change.after ?? change.before) || change.type === "DS";
    if (change.after) return isPointer ? "pointers" : "data";
    return isPointer ? "oldPointers" : "oldData";
  });
  return [
    ...fromTheTop(phases.get("data") ?? []),
    ...orderByName(phases.get("pointers") ?? []).flatMap(shortestGap),
    ...orderByName(phases.get("oldPointers") ?? []).flat(),
    ...fromTheTop(phases.get("oldData") ?? []).reverse(),
  ];
}

/** All changes of each name that has a swap: a CNAME takes the place of other sets, or they take its place. */
export function swapsIn<Change extends SetChange>(changes: readonly Change[]): Map<Name, Change[]> {
  const isSwap = (own: readonly Change[]) =>
    own.some((old) => !old.after && own.some(({ after, type }) => after && excludeEachOther(old.type, type)));
  return new Map([...groupBy(changes, ({ name }) => name)].filter(([, own]) => isSwap(own)));
}

/** A name that has a set below it no longer gets a wildcard's answer, so it needs its own by then. */
function fromTheTop<Change extends SetChange>(changes: readonly Change[]): Change[] {
  return [...groupBy(changes, ({ name }) => name)]
    .map(([name, own]) => ({ own, isWildcard: name.startsWith("*."), depth: labelsOf(name).length }))
    .sort((a, b) => Number(a.isWildcard) - Number(b.isWildcard) || a.depth - b.depth)
    .flatMap(({ own }) => addressesFirst(own));
}

/** At one name, addresses are the last to go and the first to come. */
function shortestGap<Change extends SetChange>(own: readonly Change[]): Change[] {
  const [going, coming] = [own.filter(({ after }) => !after), own.filter(({ after }) => after)];
  return [...addressesFirst(going.reverse()).reverse(), ...addressesFirst(coming)];
}

function addressesFirst<Change extends SetChange>(own: readonly Change[]): Change[] {
  const urgency = ({ type }: SetChange) => ["AAAA", "A"].indexOf(type);
  return own.toSorted((a, b) => urgency(b) - urgency(a));
}
