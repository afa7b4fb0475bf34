import { mapAll } from "../base/concurrency";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { isDenial, plain } from "../model/finding";
import { mayHold } from "../model/owner";
import { foreignShares, shows } from "../model/share";
import { describeSet } from "../model/validation";
import { checkRecords } from "../planner/check-records";
import { hasSeen, planGovernance, sameFields } from "../planner/governance";
import { reversed, stillHolds } from "../planner/inverse";
import { ownedByAnother, sharedWith } from "../planner/ownership";
import type { Claim, Plan, PlannedChange, ZonePlan } from "../planner/plan";
import { adoptionOf, isOvertaken, rebaseShare, staleAmong } from "../planner/rebase";
import { checkWhole, termsOf } from "./check";
import { type Loaded, locatedIn, namingBackend, ZONES_AT_ONCE } from "./load";
import { readHoldings } from "./read-holdings";

/**
 * Refuses the whole plan if anything that it touches has changed since it was made. Servers check the
 * data again with each write, but not TTLs, and only once earlier writes have gone out.
 */
export async function recheck(plan: Plan, loaded: Loaded): Promise<Plan> {
  loaded.context.progress?.("Checking that nothing has changed");
  const current = { ...plan, governance: currentGovernance(plan, loaded) };
  throwIfAny((await checkWhole(current, loaded)).refusals);
  const zones = await mapAll(plan.zones, ZONES_AT_ONCE, (planned) =>
    recheckZone(planned, loaded).catch((error: unknown) => {
      throw new UserError(namingBackend(problemsOf(error), planned.zone, loaded));
    }),
  );
  return { ...current, zones };
}

function currentGovernance(
  { governance: planned }: Plan,
  { run, known, inScope }: Loaded,
): Plan["governance"] {
  const stale = new UserError(conflict("the store's groups, zones or rules have"));
  if (run.owner.kind === "direct") {
    // A saved plan may meet another store than its own: an empty one, or one that already has what it adds.
    const { id } = run.owner;
    const open = planned.filter((change) => !stillHolds(known, reversed(change), id));
    const seen = hasSeen(known, run.owner);
    const current = open.map((change) =>
      seen || stillHolds(known, change, id) ? change : { ...change, before: null },
    );
    if (current.every((change) => stillHolds(known, change, id))) return current;
    throw stale;
  }
  const { changes, problems } = planGovernance({ ...run, known: inScope });
  throwIfAny(problems);
  const unchanged = changes.every((change, index) => sameFields(change, planned[index] ?? null));
  if (unchanged || changes.every((change) => planned.some((other) => sameFields(change, other))))
    return changes;
  throw stale;
}

async function recheckZone(planned: ZonePlan, loaded: Loaded): Promise<ZonePlan> {
  const { changes, claims } = planned;
  if (changes.length + claims.length === 0) return planned;
  const located = locatedIn(loaded, planned.zone);
  const holdings = await located.use((backend) => readHoldings(planned, backend, loaded));
  const takenSince = (set: PlannedChange | Claim) => {
    const mark = holdings.known.get(set);
    const [sharer] = mark?.shares && !set.share ? foreignShares(mark, loaded.run.owner) : [];
    if (sharer) return sharedWith(set, sharer.owner);
    const holder = mark?.owner ?? null;
    return holder === null || mayHold(loaded.run.owner, holder)
      ? []
      : ownedByAnother(describeSet(set), holder);
  };
  if (holdings.known.size > 0) throwIfAny([...changes, ...claims].flatMap(takenSince));
  const shared = changes.filter(({ share }) => share);
  const current =
    shared.length > 0
      ? changes.map((change) => (change.share && rebaseShare(change, holdings)) ?? change)
      : changes;
  const adopted = claims.map((claim) => (claim.share ? { ...claim, ...holdings.live.get(claim) } : claim));
  const { plan, refusals } = checkRecords(
    { ...planned, changes: current, claims: adopted },
    holdings,
    termsOf(loaded),
  );
  // Whoever is denied must not learn whether a set has changed.
  const stale = refusals.some(isDenial)
    ? []
    : [
        ...staleAmong(current, holdings.live).filter(
          (change) => !(change.share && shows(holdings.live.get(change), change)),
        ),
        ...[...shared, ...claims.filter(({ share }) => share).map(adoptionOf)].filter((change) =>
          isOvertaken(change, holdings, loaded.run.owner.id),
        ),
      ];
  throwIfAny([...new Set(stale)].map((change) => conflict(`${describeSet(change)} has`)));
  throwIfAny(refusals.map(plain));
  return plan;
}

function conflict(subject: string): Problem {
  return {
    code: "Conflict",
    message: `${subject} changed since the plan was made`,
    fix: "nothing was written; plan again",
  };
}
