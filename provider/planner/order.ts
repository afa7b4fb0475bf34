import { groupBy } from "../base/group-by";
import { type Name, namesUpFrom } from "../dns/name";
import { hasTarget, targetsOf } from "../dns/rdata";
import type { SetChange } from "../model/change";
import { isCut } from "./rules/captures";

/**
 * Groups changes by name, in an order that is safe to apply a piece at a time: a target exists before
 * anything points at it and until nothing does, a delegation goes only once the zone can answer for the names
 * below it, and names that only lose records come last.
 */
export function orderByName<Change extends SetChange>(changes: readonly Change[]): Change[][] {
  const groups = groupBy(changes, ({ name }) => name);
  const waitsFor = dependencies(groups);

  const ordered: Change[][] = [];
  const entered = new Set<Name>();
  // A stack, not recursion: a chain of aliases may be as long as the zone. A cycle is cut where it closes.
  const emit = (start: Name, group: Change[]) => {
    entered.add(start);
    if (group.length === 1 && !waitsFor.has(start)) return void ordered.push(group);
    const path = [start];
    for (let name = path.at(-1); name !== undefined; name = path.at(-1)) {
      const next = waitsFor.get(name)?.pop();
      if (next === undefined) {
        ordered.push(groups.get(name)?.sort((a, b) => rank(a) - rank(b)) ?? []);
        path.pop();
      } else if (!entered.has(next)) {
        entered.add(next);
        path.push(next);
      }
    }
  };
  for (const [name, group] of groups) if (!entered.has(name) && group.some(writes)) emit(name, group);
  if (entered.size < groups.size)
    for (const [name, group] of groups) if (!entered.has(name)) emit(name, group);
  return ordered;
}

function dependencies(groups: ReadonlyMap<Name, readonly SetChange[]>): Map<Name, Name[]> {
  const waitsFor = new Map<Name, Name[]>();
  const liftedCuts = new Set<Name>();
  for (const [name, group] of groups) {
    if (!group.some(({ before, after }) => hasTarget(after) || hasTarget(before))) continue;
    if (group.some((change) => isCut(change.type) && !writes(change))) liftedCuts.add(name);
    const targets = new Set(group.flatMap(({ after }) => (after ? targetsOf(after) : [])));
    for (const target of targets) if (groups.get(target)?.some(writes)) append(waitsFor, name, target);
    for (const former of group.flatMap(({ before }) => (before ? targetsOf(before) : []))) {
      const loses = groups.get(former)?.some((change) => !writes(change));
      if (loses && !targets.has(former)) append(waitsFor, former, name);
    }
  }
  for (const [name, group] of liftedCuts.size > 0 ? groups : []) {
    if (!group.some(writes)) continue;
    for (const above of namesUpFrom(name).slice(1)) if (liftedCuts.has(above)) append(waitsFor, above, name);
  }
  return waitsFor;
}

/** At one name, deletes make room for adds, and a DS stands only while its NS does. */
function rank(change: SetChange): number {
  const ds = change.type === "DS";
  return writes(change) ? (ds ? 3 : 2) : ds ? 0 : 1;
}

function writes({ after }: SetChange): boolean {
  return after !== null;
}

function append<Item>(lists: Map<Name, Item[]>, name: Name, item: Item): void {
  const list = lists.get(name);
  if (list) list.push(item);
  else lists.set(name, [item]);
}
