import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { type Name, namesUpFrom, parentOf } from "../dns/name";
import { type RecordSet, SetMap } from "../dns/record-set";
import type { ChangeStatus } from "../model/batch";
import { invert, type SetChange } from "../model/change";
import { orderBySet, swapsIn } from "./order-by-set";

const NAMES_SHOWN = 10;

/** Warns of the names that no order keeps answering, where a backend takes one set at a time. */
export function gapsOn(
  { writesOneSet }: { writesOneSet?: boolean },
  changes: readonly SetChange[],
  live: SetMap,
): Problem[] {
  if (!writesOneSet || changes.length < 2) return [];
  const order = orderBySet(changes);
  const changed = new SetMap(changes);
  const afterwards = (name: Name) => [
    ...live.at(name).filter((set) => !changed.has(set)),
    ...changed.at(name).flatMap(({ after }) => after ?? []),
  ];
  const besideWildcard = new Set([
    ...cutOffFromWildcard(order, (name) => live.at(name)),
    ...cutOffFromWildcard(order.map(invert).reverse(), afterwards),
  ]);
  const gap = (name: Name, cause: string) => ({
    code: "GapAtName",
    message: `${name} ${cause}`,
    fix: "apply it at a quiet time, since resolvers remember an empty answer for the SOA's minimum TTL",
  });
  return [
    ...Array.from(swapsIn(order), ([name, own]) => {
      const [going, coming] = [typesOf(own, false), typesOf(own, true)];
      return gap(
        name,
        `will have no answer for a moment: its ${going} must go before its ${coming} can come`,
      );
    }),
    ...Array.from(besideWildcard, (name) =>
      gap(
        name,
        "may lack an answer for a moment: it takes several writes to pass between a wildcard and its own sets",
      ),
    ),
  ];
}

/** Tells of the swaps that a failed run may have left between their delete and their write. */
export function halfSwapped(
  planned: readonly SetChange[],
  leftovers: readonly { change: SetChange; status: ChangeStatus }[],
): Problem[] {
  const statuses = new Map(leftovers.map(({ change, status }) => [change, status]));
  const names = [...swapsIn(planned)]
    .filter(([, own]) => own.some((change) => !change.after && statuses.has(change)))
    .filter(([, own]) => own.some((change) => change.after && statuses.get(change) !== "Complete"))
    .map(([name]) => name);
  if (names.length === 0) return [];
  const message = `${nameSome(names, NAMES_SHOWN, String)} may have no answer now: old sets were deleted, and the new ones may be missing`;
  return [{ code: "NameHalfChanged", message, fix: "remove the cause, and apply again at once" }];
}

/** The new names that lose a wildcard's answer to an earlier write at or below them (RFC 4592). */
function cutOffFromWildcard(
  order: readonly SetChange[],
  setsAt: (name: Name) => readonly RecordSet[],
): Name[] {
  const inUse = new Set<Name>();
  return order.flatMap(({ name, type, before }) => {
    if (before) return [];
    // A new wildcard stands in for an outer one from the moment that its parent exists.
    const path = namesUpFrom((name.startsWith("*.") && parentOf(name)) || name);
    const [own = name, ...above] = path;
    const isLate = inUse.has(own) && setsAt(own).length === 0 && setsAt(name).length === 0;
    for (const step of path) inUse.add(step);
    if (!isLate) return [];
    const wildcardOf = (step: Name) => setsAt(`*.${step}` as Name);
    const encloser = above.find((step) => wildcardOf(step).length + setsAt(step).length > 0);
    const answers = (set: RecordSet) => set.type === type || [set.type, type].includes("CNAME");
    return encloser && wildcardOf(encloser).some(answers) ? name : [];
  });
}

function typesOf(changes: readonly SetChange[], areWritten: boolean): string {
  return changes.flatMap(({ type, after }) => (!!after === areWritten ? type : [])).join(" and ");
}
