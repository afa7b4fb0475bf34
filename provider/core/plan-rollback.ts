import { mapAll } from "../base/concurrency";
import { type Problem, throwIfAny, UserError } from "../base/problems";
import { SetMap } from "../dns/record-set";
import { sameSet } from "../model/equivalence";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { IntendedChange } from "../model/history";
import { markOf } from "../model/owner";
import { describeSet, excludeEachOther } from "../model/validation";
import { inverseOf, stillHolds } from "../planner/inverse";
import { type PlannedChange, planOf, writesOf, type ZonePlan, zoneOf } from "../planner/plan";
import { withNextSerial } from "../planner/diff";
import type { Context } from "./context";
import { checkWhole, checkZone } from "./check";
import { ZONES_AT_ONCE } from "./plan";
import type { Planned } from "./service";
import { ZoneLocator } from "./locate";
import { directRun, knownSets, locatedIn, type Loaded, load } from "./load";

export async function planRollback(id: string, context: Context): Promise<Planned> {
  const { store } = context;
  const batch = await store.batch(id);
  if (!batch)
    throw refusal(
      "BatchChangeNotFound",
      `the history has no batch ${id}`,
      "take its ID from dnsform history",
    );
  if (batch.status === "PendingProcessing") {
    throw refusal(
      "BatchStillOpen",
      `the batch ${id} has no outcome yet`,
      "wait for its run or, if that has died, run dnsform sync",
    );
  }
  if (batch.origin === "sync") {
    // A first sync lists every older record as new, and its inverse would delete them all.
    throw refusal(
      "NothingToRollBack",
      `batch ${id} is a sync, which changed nothing in DNS`,
      "apply the manifest to undo outside changes",
    );
  }
  const stood = (await store.changesOf(id)).filter(({ status }) => status !== "Failed");
  if (stood.length === 0)
    throw refusal(
      "NothingToRollBack",
      `none of the changes of batch ${id} stand`,
      "there is nothing to undo",
    );

  const inverse = inverseOf(await underOurNames(stood, context));
  const zones = [
    ...inverse.zones.map(({ zone }) => zone),
    ...inverse.governance.flatMap((change) => zoneOf(change) ?? []),
  ];
  const run = { ...directRun("rollback", zones, batch.owner), comment: `Roll back ${id}` };
  const found = await load(run, context);
  if (!inverse.governance.every((change) => stillHolds(found.known, change, batch.owner))) {
    throw new UserError(changedSince("a group, zone or rule of the batch"));
  }
  const verdicts = await mapAll(inverse.zones, ZONES_AT_ONCE, (zone) => checkInverse(zone, found));
  const changes = { governance: inverse.governance, zones: verdicts.map(({ plan }) => plan) };
  const { refusals, warnings } = await checkWhole(changes, found);
  for (const verdict of verdicts)
    for (const { code, message, fix } of verdict.refusals) refusals.push({ code, message, fix });
  return { run, plan: planOf(batch.owner, { ...changes, refusals, warnings }) };
}

async function underOurNames(
  changes: readonly IntendedChange[],
  context: Context,
): Promise<IntendedChange[]> {
  const locator = new ZoneLocator(context, await context.store.zones());
  const ours = new Map<string, ZoneRef>();
  for (const change of changes) {
    const zone = change.kind === "recordSet" ? change.zone : zoneOf(change);
    if (zone && !ours.has(zoneKey(zone)))
      ours.set(zoneKey(zone), await locator.translate({ name: zone.name, backend: zone.backend }));
  }
  const renamed = <Zone extends ZoneRef>(zone: Zone) => ({ ...zone, ...ours.get(zoneKey(zone)) });
  return changes.map((change) => {
    if (change.kind === "group") return change;
    if (change.kind !== "zone") return { ...change, zone: renamed(change.zone) };
    return {
      ...change,
      before: change.before && renamed(change.before),
      after: change.after && renamed(change.after),
    };
  });
}

function checkInverse(inverse: ZonePlan, loaded: Loaded) {
  const located = locatedIn(loaded, inverse.zone);
  return located.use(async (backend) => {
    const live = await backend.readSets(inverse.changes, { wholeNames: true });
    const undone = new SetMap(inverse.changes);
    const known = await knownSets(located, loaded, [...undone.names()]);
    const problems: Problem[] = [];
    const changes = inverse.changes.flatMap((change): PlannedChange | [] => {
      const { name, type, after } = change;
      const before = live.get(change) ?? null;
      // A zone cannot lose these, even if the batch made them with it.
      const vital = !after && name === located.zone.name && (type === "SOA" || type === "NS");
      const former = markOf(known.get(change));
      const restored = sameSet(before, after);
      if (vital || (restored && (!after || former.ownerGroup === change.ownerGroup))) return [];
      if (restored) return { ...change, before, former, storeOnly: true };
      const blocked =
        after && live.at(name).some((set) => excludeEachOther(set.type, type) && !undone.has(set));
      if (blocked || !sameSet(before, change.before))
        problems.push(changedSince(blocked ? name : describeSet(change)));
      return {
        ...change,
        before,
        former,
        after: before && after && type === "SOA" ? withNextSerial(after, before) : after,
      };
    });
    throwIfAny(problems);
    throwIfAny(backend.refusals(writesOf({ changes }), live));
    return checkZone({ ...inverse, changes }, known, loaded);
  });
}

function changedSince(subject: string): Problem {
  return {
    code: "Conflict",
    message: `${subject} has changed since, so nothing is rolled back`,
    fix: "see dnsform history for the later change, which may be a rollback of this batch",
  };
}

function refusal(code: string, message: string, fix: string): UserError {
  return new UserError({ code, message, fix });
}
