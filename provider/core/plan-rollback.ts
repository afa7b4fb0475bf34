import { type Problem, sole, throwIfAny, UserError } from "../base/problems";
import type { Batch } from "../model/batch";
import { distinctZones, zoneKey, type ZoneRef } from "../model/governance";
import { describeSet } from "../model/validation";
import { inverseOf, stillHolds } from "../planner/inverse";
import { type Changes, regroups, touchedZones, zonePlanOf } from "../planner/plan";
import { keepFooting } from "../planner/zone-footing";
import { checkWhole } from "./check";
import type { Context } from "./context";
import { keepCopiesAlike } from "./keep-copies-alike";
import { directRun, load } from "./load";
import { locatorFor } from "./locate";
import { planChanges } from "./plan-changes";
import type { Planned } from "./service";

const MOST_CANDIDATES = 10;

export async function planRollback(prefix: string, context: Context): Promise<Planned> {
  const { store } = context;
  const batch = (await store.batch(prefix)) ?? (await onlyBatchStarting(prefix, context));
  const { id } = batch;
  if (batch.status === "PendingProcessing") {
    const fix = "wait for its run or, if that has died, run dnsform sync";
    throw refusal("BatchStillOpen", `the batch ${id} has no outcome yet`, fix);
  }
  if (batch.origin === "sync") {
    // A first sync lists every older record as new, and its inverse would delete them all.
    const fix = "apply the manifest to undo outside changes";
    throw refusal("NothingToRollBack", `batch ${id} is a sync, which changed nothing in DNS`, fix);
  }
  const stood = (await store.changesOf(id)).filter(({ status }) => status !== "Failed");
  if (stood.length === 0)
    throw refusal(
      "NothingToRollBack",
      `none of the changes of batch ${id} stand`,
      "there is nothing to undo",
    );

  const inverse = await underOurNames(inverseOf(stood), context);
  const reached = await (await locatorFor(context)).withMirrors(inverse.zones.map(({ zone }) => zone));
  const zones = distinctZones([...reached, ...touchedZones(inverse)]);
  const run = { ...directRun("rollback", zones, batch.owner), comment: `Roll back ${id}` };
  const found = await load(run, context);
  if (!inverse.governance.every((change) => stillHolds(found.known, change, batch.owner))) {
    throw new UserError(changedSince("a group, zone or rule of the batch"));
  }
  const { alike, skipped } = await keepCopiesAlike(inverse, found, context);
  if (inverse.governance.length === 0 && alike.every(({ changes }) => changes.length === 0))
    throwIfAny(skipped);
  const parts = alike.map(({ zone, changes }) => ({ zone, ...keepFooting(zone.name, changes) }));
  const undoable = parts.map(({ zone, changes }) => zonePlanOf(zone, changes));
  const { failures = [], ...plan } = sole(
    await planChanges([{ zones: undoable, loaded: found }], (set) => changedSince(describeSet(set)), true),
  );
  throwIfAny(failures);
  const changes = {
    governance: inverse.governance,
    // What someone else has already put back in DNS is left to a sync.
    zones: plan.zones.map((zone) => ({
      ...zone,
      changes: zone.changes.filter((change) => !change.storeOnly || !!change.share || regroups(change)),
    })),
  };
  const verdict = await checkWhole(changes, found);
  const warnings = [...verdict.warnings, ...plan.warnings, ...parts.flatMap(({ kept }) => kept), ...skipped];
  return { run, plan: { ...plan, ...changes, refusals: [...verdict.refusals, ...plan.refusals], warnings } };
}

async function onlyBatchStarting(prefix: string, { store }: Context): Promise<Batch> {
  // An unset variable must not mean the only batch there is.
  const found = prefix === "" ? [] : await store.batchesStarting(prefix, MOST_CANDIDATES + 1);
  const [batch, another] = found;
  if (!batch)
    throw refusal(
      "BatchChangeNotFound",
      `the history has no batch ${prefix}`,
      "take its ID from dnsform history",
    );
  if (!another) return batch;
  const listed = found.slice(0, MOST_CANDIDATES).map(({ id, createdAt }) => `${id} (${createdAt})`);
  const more = found.length > MOST_CANDIDATES ? " and older ones" : "";
  throw refusal(
    "AmbiguousBatch",
    `several batches start with ${prefix}: ${listed.join(", ")}${more}`,
    "give more of the ID",
  );
}

async function underOurNames(changes: Changes, context: Context): Promise<Changes> {
  const locator = await locatorFor(context);
  const ours = new Map<string, ZoneRef>();
  for (const zone of touchedZones(changes)) ours.set(zoneKey(zone), await locator.translate(zone));
  const renamed = <Zone extends ZoneRef>(zone: Zone) => ({ ...zone, ...ours.get(zoneKey(zone)) });
  const governance = changes.governance.map((change) => {
    if (change.kind !== "zone")
      return change.kind === "group" ? change : { ...change, zone: renamed(change.zone) };
    const { before, after } = change;
    return { ...change, before: before && renamed(before), after: after && renamed(after) };
  });
  return { governance, zones: changes.zones.map((plan) => ({ ...plan, zone: renamed(plan.zone) })) };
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
