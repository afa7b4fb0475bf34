import { Coalescer } from "../base/coalescer";
import type { Problem } from "../base/problems";
import { sameSet } from "../model/equivalence";
import { zoneKey, type ZoneRef } from "../model/governance";
import { outranks, type ResourceOwner } from "../model/owner";
import { describeSet } from "../model/validation";
import { checkRecords } from "../planner/check-records";
import { takenOver } from "../planner/ownership";
import { type Claim, planOf, zonePlanOf } from "../planner/plan";
import { termsOf } from "./check";
import { claimTimes } from "./claims";
import type { Context } from "./context";
import { directRun, knownSets, load, locatedIn } from "./load";
import { Recorder } from "./record";

interface Adoption {
  readonly owner: ResourceOwner;
  readonly zone: ZoneRef;
  readonly sets: readonly Claim[];
}

/** Restores the marks that a resource's state implies, many resources at a time. */
export function adopter(context: Context): (adoption: Adoption) => Promise<Problem[]> {
  const queue = new Coalescer<Adoption, Problem[]>(async (adoptions) => {
    const { zone } = adoptions[0] as Adoption;
    // Most refreshes find every mark in place, and take no lock.
    if ((await unmarked(adoptions, context)).plans.length === 0) return adoptions.map(() => []);
    return context.store.withZoneLocks([zone.name], async () => {
      const { found, plans } = await unmarked(adoptions, context);
      await context.store.transaction((writer) => new Recorder(found, writer).record(plans));
      return adoptions.map(({ owner }) =>
        plans.flatMap((plan) => (plan.owner === owner.id ? plan.warnings : [])),
      );
    });
  });
  return (adoption) => queue.submit(zoneKey(adoption.zone), adoption);
}

async function unmarked(adoptions: readonly Adoption[], context: Context) {
  const { zone } = adoptions[0] as Adoption;
  const found = await load(directRun("edit", [zone]), context);
  const known = await knownSets(
    locatedIn(found, zone),
    found,
    adoptions.flatMap(({ sets }) => sets.map(({ name }) => name)),
  );
  const times = await claimTimes(known, context.store);
  const plans = adoptions.flatMap(({ owner, sets }) => {
    const claims = sets.filter((set) => {
      const mark = known.get(set);
      return (
        !mark?.owner || (mark.owner === owner.id ? !sameSet(mark, set) : outranks(owner, mark.owner, times))
      );
    });
    const { plan } = checkRecords(
      { ...zonePlanOf(zone, []), claims },
      { live: known, known },
      termsOf(found),
    );
    const warnings = plan.claims.flatMap((set) => {
      const holder = known.get(set)?.owner;
      return holder && holder !== owner.id && !owner.isSibling(holder)
        ? takenOver(describeSet(set), holder)
        : [];
    });
    // Just short of the state's time, since this store has not seen the write itself.
    const claimedAt = Math.max(owner.claimedAt - 1, 0);
    return plan.claims.length > 0
      ? planOf(owner.id, { claimedAt, takesOver: owner.takesOver, zones: [plan], warnings })
      : [];
  });
  return { found, plans };
}
