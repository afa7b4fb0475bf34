import { Coalescer } from "../base/coalescer";
import { sameSet } from "../model/equivalence";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { Owner } from "../model/owner";
import { checkRecords } from "../planner/check-records";
import { type Claim, planOf, zonePlanOf } from "../planner/plan";
import { termsOf } from "./check";
import type { Context } from "./context";
import { directRun, knownSets, load, locatedIn } from "./load";
import { Recorder } from "./record";

interface Adoption {
  readonly owner: Owner;
  readonly zone: ZoneRef;
  readonly sets: readonly Claim[];
}

/** Restores the marks that a resource's state implies, many resources at a time. */
export function adopter(context: Context): (adoption: Adoption) => Promise<void> {
  const queue = new Coalescer<Adoption, undefined>(async (adoptions) => {
    const { zone } = adoptions[0] as Adoption;
    // Most refreshes find every mark in place, and take no lock.
    if ((await unmarked(adoptions, context)).runs.length > 0) {
      await context.store.withZoneLocks([zone.name], async () => {
        const { found, runs } = await unmarked(adoptions, context);
        await context.store.transaction((writer) => new Recorder(found, writer).record(runs));
      });
    }
    return [];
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
  const runs = adoptions.flatMap(({ owner, sets }) => {
    const claims = sets.filter((set) => {
      const mark = known.get(set);
      return !mark?.owner || (mark.owner === owner.id && !sameSet(mark, set));
    });
    const { plan } = checkRecords(
      { ...zonePlanOf(zone, []), claims },
      { live: known, known },
      termsOf(found),
    );
    return plan.claims.length > 0 ? planOf(owner.id, { zones: [plan] }) : [];
  });
  return { found, runs };
}
