import { mapAll } from "../base/concurrency";
import { type Problem, problemsOf } from "../base/problems";
import { SetMap, type SetRef } from "../dns/record-set";
import { isDenial, plain } from "../model/finding";
import { zoneKey, type ZoneRef } from "../model/governance";
import { checkRecords } from "../planner/check-records";
import { changesToCopy, differsInMirror, fittedTo } from "../planner/expand/mirrors";
import { gapsOn } from "../planner/gaps";
import { packWrites } from "../planner/pack-writes";
import { type Plan, planOf, writesOf, type ZonePlan, zonePlanOf } from "../planner/plan";
import { rebase } from "../planner/rebase";
import { needsWholeZone } from "../planner/rules/guarded-names";
import { termsOf } from "./check";
import { type Loaded, namingBackend, ZONES_AT_ONCE } from "./load";
import { readHoldings } from "./read-holdings";

/** Changes that were made up earlier: a batch's inverse, or a queued job. `loaded` says whose they are. */
export interface GivenChanges {
  readonly zones: readonly ZonePlan[];
  readonly loaded: Loaded;
}

/**
 * Plans given changes against live DNS, with one read of each zone for all. A plan's `failures` are the sets that
 * are not as it expects, in the words of `conflict`, or else what the backend would refuse. The mirrors that are loaded
 * follow their first views.
 */
export async function planChanges(
  all: readonly GivenChanges[],
  conflict: (set: SetRef) => Problem,
  wholeNames?: boolean,
): Promise<Plan[]> {
  const [{ loaded: shared }] = all as [GivenChanges];
  const byZone = await mapAll([...shared.locatedZones.values()], ZONES_AT_ONCE, (located) =>
    located.use(async (backend) => {
      const { zone, first } = located;
      const own = all.map(({ zones }) => changesIn(zone, zones));
      const copied = all.map(({ zones }, index) => {
        const given = new SetMap(first && own[index]);
        const changes = first ? changesToCopy(changesIn(first.zone, zones), zone, backend.assignsApex) : [];
        return changes.filter((change) => !given.has(change));
      });
      const wanted = own.map((changes, index) => changes.concat(copied[index] ?? []));
      // Whoever's changes need the most decides how much is read.
      const { loaded: neediest = shared } =
        all.find(({ loaded }, index) => needsWholeZone(zone, wanted[index] ?? [], termsOf(loaded))) ?? {};
      const holdings = await readHoldings({ zone, changes: wanted.flat() }, backend, neediest, wholeNames);
      return all.map(({ loaded }, index) => {
        const fitted = (copied[index] ?? []).map((change) => fittedTo(holdings.live, change));
        const { changes, stale } = rebase([...(own[index] ?? []), ...fitted], holdings, loaded.run.owner.id);
        const { plan, refusals } = checkRecords(zonePlanOf(zone, changes), holdings, termsOf(loaded));
        const failures = refusals.some(isDenial) ? [] : stale.map(first ? differsInMirror : conflict);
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
          isMirror: !!first,
          failures: namingBackend(failures, zone, shared).map((failure) => ({ ...failure, zone })),
        };
      });
    }),
  );
  return all.map(({ loaded }, index) => {
    const own = byZone.flatMap((results) => results[index] ?? []);
    const refusing = own.some(({ isMirror, refusals }) => !isMirror && refusals.length > 0)
      ? own.filter(({ isMirror }) => !isMirror)
      : own;
    return planOf(loaded.run.owner.id, {
      zones: own.map(({ plan }) => plan).filter(({ changes }) => changes.length > 0),
      warnings: own.flatMap(({ warnings }) => warnings),
      refusals: refusing.flatMap(({ refusals }) => refusals),
      failures: refusing.flatMap(({ failures }) => failures),
    });
  });
}

function changesIn(zone: ZoneRef, plans: readonly ZonePlan[]): ZonePlan["changes"] {
  return plans.find((plan) => zoneKey(plan.zone) === zoneKey(zone))?.changes ?? [];
}
