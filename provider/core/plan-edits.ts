import { mapAll } from "../base/concurrency";
import { type Problem, throwIfAny, UserError } from "../base/problems";
import type { SetRef } from "../dns/record-set";
import { atChange, type BatchRequest, type PlacedChange, placeChanges } from "../model/edit";
import { sameSet } from "../model/equivalence";
import { zoneKey } from "../model/governance";
import { markOf } from "../model/owner";
import { batchSizeProblems } from "../model/policy";
import { describeSet } from "../model/validation";
import { bySet, mergeEdits } from "../planner/edits";
import { planOf, zonePlanOf } from "../planner/plan";
import { withNextSerial } from "../planner/diff";
import type { Context } from "./context";
import { judgeZone, policiesIn } from "./check";
import { ZONES_AT_ONCE } from "./plan";
import type { Planned } from "./service";
import { type Site, Sites } from "./locate";
import { directRun, knownSets, type Survey, survey } from "./load";

export async function planBatch(request: BatchRequest, context: Context): Promise<Planned> {
  const { changes, comment } = request;
  if (changes.length === 0) {
    throw new UserError({ code: "BatchChangeIsEmpty", message: "the batch has no changes", fix: "add one" });
  }
  const { placed, problems } = placeChanges(
    changes,
    await new Sites(context, await context.store.zones()).all(),
  );
  const zones = [...new Map(placed.map(({ zone }) => [zoneKey(zone), zone])).values()];
  const run = { ...directRun("edit", zones), comment };
  const found = await survey(run, context);
  throwIfAny(
    policiesIn(zones, found)
      .flatMap((policy) => batchSizeProblems(changes.length, policy))
      .slice(0, 1),
  );
  throwIfAny(ownerGroupProblems(request, found));

  const planned = await mapAll([...found.sites], ZONES_AT_ONCE, ([key, site]) =>
    planEdits(
      placed.filter(({ zone }) => zoneKey(zone) === key),
      request,
      site,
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

function ownerGroupProblems({ ownerGroup }: BatchRequest, { known, context }: Survey): Problem[] {
  const groups = [...known.groups, ...(context.trusted?.declared.groups ?? [])];
  if (ownerGroup === undefined || context.remote || groups.some(({ group }) => group.name === ownerGroup))
    return [];
  const message = `the owner group ${ownerGroup} does not exist`;
  return [{ code: "GroupDoesNotExist", message, fix: "correct the name", place: { property: "ownerGroup" } }];
}

function planEdits(edits: readonly PlacedChange[], request: BatchRequest, site: Site, survey: Survey) {
  const { zone } = site;
  const sets = bySet(edits);
  // Only the server knows whether its zone is shared.
  const shared = survey.context.remote ? true : (survey.authority?.zone(zone) ?? site.known)?.zone.shared;
  return site.use(async (backend) => {
    const live = await backend.readSets([...sets], { wholeNames: true });
    const known = await knownSets(site, survey, [...sets.names()]);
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
      (set && sets.get(set)?.edits.map(({ index }) => atChange(index, problem))) ?? problem;

    // A refused change gets no other error, which could tell what the set holds.
    const refusals = judgeZone(zonePlanOf(zone, all), known, survey).refusals.flatMap(againstEdits);
    const refused = new Set(refusals.map(({ place }) => JSON.stringify(place)));
    const changes = all.filter(({ before, after }) => !sameSet(before, after));
    const ungrouped =
      shared && survey.authority ? changes.filter(({ after, ownerGroup }) => after && !ownerGroup) : [];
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
