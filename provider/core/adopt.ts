import { Coalescer } from "../base/coalescer";
import type { Problem } from "../base/problems";
import { sameRdata, sortRdata } from "../dns/record-set";
import type { DeclaredSet } from "../model/declarations";
import { alignWith, sameSet } from "../model/equivalence";
import { zoneKey, type ZoneRef } from "../model/governance";
import { type ClaimTimes, type KnownSet, outranks, type ResourceOwner } from "../model/owner";
import { foreignShares, shareOf } from "../model/share";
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
  readonly sets: readonly DeclaredSet[];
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

/** What the store has yet to note of a set that the state holds, unless another has claimed it since. */
function claimOn(
  set: DeclaredSet,
  mark: KnownSet | undefined,
  owner: ResourceOwner,
  times: ClaimTimes,
): Claim | undefined {
  if (mark?.owner && mark.owner !== owner.id && !outranks(owner, mark.owner, times)) return undefined;
  if (set.exclusive !== false) {
    const isLater = foreignShares(mark, owner).some((share) => !outranks(owner, share.owner, times));
    return isLater || (mark?.owner === owner.id && sameSet(mark, set)) ? undefined : set;
  }
  const { name, type, ttl, rdata: share } = alignWith(set, mark);
  if (sameRdata(shareOf(mark, owner.id) ?? [], share)) return undefined;
  const rdata = sortRdata([...(mark?.rdata ?? []), ...share]);
  return { name, type, ttl: mark?.ttl ?? ttl, rdata, ownerGroup: mark?.ownerGroup ?? set.ownerGroup, share };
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
    const claims = sets.flatMap((set) => claimOn(set, known.get(set), owner, times) ?? []);
    const { plan } = checkRecords(
      { ...zonePlanOf(zone, []), claims },
      { live: known, known },
      termsOf(found),
    );
    const warnings = plan.claims.flatMap((set) => {
      const mark = known.get(set);
      const holder = mark?.owner ?? (set.share ? undefined : foreignShares(mark, owner)[0]?.owner);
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
