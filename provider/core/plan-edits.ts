import { mapAll } from "../base/concurrency";
import { type Problem, throwIfAny, UserError } from "../base/problems";
import type { SetRef } from "../dns/record-set";
import { atEdit, type EditRequest, type PlacedEdit, placeEdits } from "../model/edit";
import { sameSet } from "../model/equivalence";
import { zoneKey } from "../model/governance";
import { markOf } from "../model/owner";
import { batchSizeProblems } from "../model/policy";
import { describeSet } from "../model/validation";
import { bySet, mergeEdits } from "../planner/edits";
import { planOf, zonePlanOf } from "../planner/plan";
import { withNextSerial } from "../planner/diff";
import type { Context } from "./context";
import { checkZone, policiesIn } from "./check";
import { ZONES_AT_ONCE } from "./plan";
import type { Planned } from "./service";
import { type LocatedZone, ZoneLocator } from "./locate";
import { directRun, knownSets, type Loaded, load } from "./load";

export async function planEdits(request: EditRequest, context: Context): Promise<Planned> {
  const { changes, comment } = request;
  if (changes.length === 0) {
    throw new UserError({ code: "BatchChangeIsEmpty", message: "the batch has no changes", fix: "add one" });
  }
  const { placed, problems } = placeEdits(
    changes,
    await new ZoneLocator(context, await context.store.zones()).all(),
  );
  const zones = [...new Map(placed.map(({ zone }) => [zoneKey(zone), zone])).values()];
  const run = { ...directRun("edit", zones), comment };
  const found = await load(run, context);
  throwIfAny(
    policiesIn(zones, found)
      .flatMap((policy) => batchSizeProblems(changes.length, policy))
      .slice(0, 1),
  );
  throwIfAny(ownerGroupProblems(request, found));

  const planned = await mapAll([...found.locatedZones], ZONES_AT_ONCE, ([key, located]) =>
    planZoneEdits(
      placed.filter(({ zone }) => zoneKey(zone) === key),
      request,
      located,
      found,
    ),
  );
  const indexOf = ({ place }: Problem) =>
    Number(place && "property" in place ? /\d+/.exec(place.property)?.[0] : -1);
  throwIfAny(
    [...problems, ...planned.flatMap((zone) => zone.problems)].sort((a, b) => indexOf(a) - indexOf(b)),
  );
  return { run, plan: planOf(run.owner.id, { zones: planned.map(({ plan }) => plan) }) };
}

function ownerGroupProblems({ ownerGroup }: EditRequest, { known, context }: Loaded): Problem[] {
  const groups = [...known.groups, ...(context.trusted?.declared.groups ?? [])];
  if (ownerGroup === undefined || context.remote || groups.some(({ group }) => group.name === ownerGroup))
    return [];
  const message = `the owner group ${ownerGroup} does not exist`;
  return [{ code: "GroupDoesNotExist", message, fix: "correct the name", place: { property: "ownerGroup" } }];
}

function planZoneEdits(
  edits: readonly PlacedEdit[],
  request: EditRequest,
  located: LocatedZone,
  loaded: Loaded,
) {
  const { zone } = located;
  const sets = bySet(edits);
  // Only the server knows whether its zone is shared.
  const shared = loaded.context.remote ? true : (loaded.authority?.zone(zone) ?? located.known)?.zone.shared;
  return located.use(async (backend) => {
    const live = await backend.readSets([...sets], { wholeNames: true });
    const known = await knownSets(located, loaded, [...sets.names()]);
    const merged = mergeEdits(sets, live, zone.name);
    const all = merged.changes.map(({ name, type, before, after }) => {
      const ownerGroup =
        known.get({ name, type })?.ownerGroup ?? (shared && after ? request.ownerGroup : undefined);
      const sent = before && after && type === "SOA" ? withNextSerial(after, before) : after;
      return {
        name,
        type,
        before,
        after: sent,
        ...(ownerGroup && { ownerGroup }),
        ...(before && { former: markOf(known.get(before)) }),
      };
    });
    const againstEdits = ({ set, ...problem }: Problem & { set?: SetRef }) =>
      (set && sets.get(set)?.edits.map(({ index }) => atEdit(index, problem))) ?? problem;

    // A refused change gets no other error, which could tell what the set holds.
    const refusals = checkZone(zonePlanOf(zone, all), known, loaded).refusals.flatMap(againstEdits);
    const refused = new Set(refusals.map(({ place }) => JSON.stringify(place)));
    const changes = all.filter(({ before, after }) => !sameSet(before, after));
    const ungrouped =
      shared && loaded.authority ? changes.filter(({ after, ownerGroup }) => after && !ownerGroup) : [];
    const others = [
      ...merged.problems,
      ...ungrouped.map(missingOwnerGroup).flatMap(againstEdits),
      ...(merged.problems.length > 0 ? [] : backend.refusals(changes, live).flatMap(againstEdits)),
    ];
    const problems = [...refusals, ...others.filter(({ place }) => !refused.has(JSON.stringify(place)))];
    return { plan: zonePlanOf(zone, changes), problems };
  });
}

function missingOwnerGroup(set: SetRef): Problem & { set: SetRef } {
  const message = `${describeSet(set)} is in a shared zone and has no owner group`;
  return { code: "MissingOwnerGroupId", message, fix: "give the batch an ownerGroup", set };
}
