import { mapAll } from "../base/concurrency";
import { type Problem, problemsOf } from "../base/problems";
import type { SetRef } from "../dns/record-set";
import { isDenial, plain } from "../model/finding";
import { zoneKey } from "../model/governance";
import { checkRecords } from "../planner/check-records";
import { gapsOn } from "../planner/gaps";
import { packWrites } from "../planner/pack-writes";
import { type Plan, planOf, writesOf, type ZonePlan, zonePlanOf } from "../planner/plan";
import { rebase } from "../planner/rebase";
import { needsWholeZone } from "../planner/rules/guarded-names";
import { termsOf } from "./check";
import { type Loaded, ZONES_AT_ONCE } from "./load";
import { readHoldings } from "./read-holdings";

/** Changes that were made up earlier: a batch's inverse, or a queued job. `loaded` says whose they are. */
export interface GivenChanges {
  readonly zones: readonly ZonePlan[];
  readonly loaded: Loaded;
}

/**
 * Plans given changes against live DNS, with one read of each zone for all. A plan's `failures` are the sets that
 * are not as it expects, in the words of `conflict`, or else what the backend would refuse.
 */
export async function planChanges(
  all: readonly GivenChanges[],
  conflict: (set: SetRef) => Problem,
  wholeNames?: boolean,
): Promise<Plan[]> {
  const [{ loaded: shared }] = all as [GivenChanges];
  const byZone = await mapAll([...shared.locatedZones], ZONES_AT_ONCE, ([key, located]) =>
    located.use(async (backend) => {
      const { zone } = located;
      const wanted = all.map(({ zones }) => zones.find((plan) => zoneKey(plan.zone) === key)?.changes ?? []);
      // Whoever's changes need the most decides how much is read.
      const { loaded: neediest = shared } =
        all.find(({ loaded }, index) => needsWholeZone(zone, wanted[index] ?? [], termsOf(loaded))) ?? {};
      const holdings = await readHoldings({ zone, changes: wanted.flat() }, backend, neediest, wholeNames);
      return all.map(({ loaded }, index) => {
        const { changes, stale } = rebase(wanted[index] ?? [], holdings, loaded.run.owner.id);
        const { plan, refusals } = checkRecords(zonePlanOf(zone, changes), holdings, termsOf(loaded));
        const failures = refusals.some(isDenial) ? [] : stale.map(conflict);
        if (refusals.length + failures.length === 0) {
          failures.push(...backend.refusals(writesOf(plan), holdings.live));
          try {
            packWrites(writesOf(plan), backend.limits);
          } catch (error) {
            failures.push(...problemsOf(error));
          }
        }
        return {
          plan,
          warnings: gapsOn(backend, writesOf(plan), holdings.live),
          refusals: refusals.map(plain),
          failures: failures.map((failure) => ({ ...failure, zone })),
        };
      });
    }),
  );
  return all.map(({ loaded }, index) => {
    const own = byZone.flatMap((results) => results[index] ?? []);
    return planOf(loaded.run.owner.id, {
      zones: own.map(({ plan }) => plan).filter(({ changes }) => changes.length > 0),
      warnings: own.flatMap(({ warnings }) => warnings),
      refusals: own.flatMap(({ refusals }) => refusals),
      failures: own.flatMap(({ failures }) => failures),
    });
  });
}
