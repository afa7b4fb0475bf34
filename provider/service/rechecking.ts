import { mapAll } from "../base/concurrency";
import { type Problem, throwIfAny, UserError } from "../base/problems";
import type { SetRef } from "../dns/record-set";
import { sameSet } from "../model/equivalence";
import { mayHold } from "../model/owner";
import { describeSet } from "../model/validation";
import { planGovernance, sameFields } from "../planner/governance";
import { ownedByAnother } from "../planner/ownership";
import { type Plan, touchedNames, type ZonePlan } from "../planner/plan";
import type { StoreReader } from "../store/store";
import { ZONES_AT_ONCE } from "./planning";
import { siteOf, type Survey } from "./survey";

/**
 * Refuses the whole plan if anything that it touches has changed since it was made. Servers check the
 * data again with each write, but not TTLs, and only once earlier writes have gone out.
 */
export async function recheck(plan: Plan, survey: Survey, store: StoreReader): Promise<Plan> {
  const { changes, problems } = planGovernance({ ...survey.run, known: survey.inScope });
  throwIfAny(problems);
  const planned = plan.governance;
  const unchanged = changes.every((change, index) => sameFields(change, planned[index] ?? null));
  if (!unchanged && !changes.every((change) => planned.some((other) => sameFields(change, other)))) {
    throw new UserError(conflict("the store's groups, zones or rules have"));
  }
  await mapAll(plan.zones, ZONES_AT_ONCE, (zone) => recheckZone(zone, survey, store));
  return { ...plan, governance: changes };
}

async function recheckZone(plan: ZonePlan, survey: Survey, store: StoreReader): Promise<void> {
  const { changes, claims } = plan;
  const site = siteOf(survey, plan.zone);
  if (site.known && changes.length + claims.length > 0) {
    const known = await store.sets(site.known.id, touchedNames(plan));
    const takenSince = (set: SetRef) => {
      const holder = known.get(set)?.owner ?? null;
      return holder === null || mayHold(survey.run.owner, holder)
        ? []
        : ownedByAnother(describeSet(set), holder);
    };
    throwIfAny([...changes, ...claims].flatMap(takenSince));
  }
  if (changes.length === 0) return;
  const live = await site.use((backend) => backend.readSets(changes));
  const stale = changes.filter((change) => !sameSet(live.get(change), change.before));
  throwIfAny(stale.map((change) => conflict(`${describeSet(change)} has`)));
}

function conflict(subject: string): Problem {
  return { code: "Conflict", message: `${subject} changed since the plan was made`, fix: "plan again" };
}
