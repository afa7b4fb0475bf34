import { mapAll } from "../base/concurrency";
import { type Problem, sole, throwIfAny, UserError } from "../base/problems";
import { atEdit, type EditRequest } from "../model/edit";
import { byZone, distinctZones, zoneKey } from "../model/governance";
import { planEdits } from "../planner/edits";
import { type ExpandedEdit, expandEdits, withSecondNames } from "../planner/expand/edits";
import { differsInMirror, onlyAMirror } from "../planner/expand/mirrors";
import { gapsOn } from "../planner/gaps";
import { planOf, writesOf, zonePlanOf } from "../planner/plan";
import { batchSizeProblem, bindingPolicies } from "../planner/rules/policy";
import { termsOf } from "./check";
import type { Context } from "./context";
import { directRun, load, type Loaded, ZONES_AT_ONCE } from "./load";
import { type LocatedZone, locatorFor } from "./locate";
import { planChanges } from "./plan-changes";
import { readHoldings } from "./read-holdings";
import type { Planned, Run } from "./service";

export async function planBatchFile(request: EditRequest, context: Context): Promise<Planned> {
  const { changes, comment } = request;
  if (changes.length === 0) {
    throw new UserError({ code: "BatchChangeIsEmpty", message: "the batch has no changes", fix: "add one" });
  }
  const locator = await locatorFor(context);
  const { placed, problems } = expandEdits(changes, await locator.all());
  const zones = distinctZones(placed.map(({ zone }) => zone));
  for (const zone of zones) {
    const mirror = byZone(await locator.storedMirrors(zone.name)).get(zoneKey(zone));
    if (mirror) throw new UserError(onlyAMirror(mirror.zone));
  }
  const run: Run = { ...directRun("edit", await locator.withMirrors(zones)), comment, profile: "batchFile" };
  const found = await load(run, context);
  const size = changes.length + placed.filter(({ isAutomatic }) => isAutomatic).length;
  throwIfAny(batchSizeProblem(size, bindingPolicies(zones, termsOf(found))));
  throwIfAny(ownerGroupProblems(request, found));

  const views = [...found.locatedZones];
  const planned = await mapAll(
    views.filter(([, { first }]) => !first),
    ZONES_AT_ONCE,
    ([key, located]) =>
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
  const plans = planned.map(({ plan }) => plan);
  const mirrors = { ...found, locatedZones: new Map(views.filter(([, { first }]) => first)) };
  const copies = sole(await planChanges([{ zones: plans, loaded: mirrors }], differsInMirror));
  throwIfAny([...(copies.failures ?? []), ...copies.refusals]);
  const written = copies.zones.map((plan) => zonePlanOf(plan.zone, writesOf(plan)));
  const warnings = [...planned.flatMap((zone) => zone.warnings), ...copies.warnings];
  return { run, plan: planOf(run.owner.id, { zones: [...plans, ...written], warnings }) };
}

function ownerGroupProblems({ ownerGroup }: EditRequest, { known, context }: Loaded): Problem[] {
  const groups = [...known.groups, ...(context.trusted?.declared.groups ?? [])];
  if (ownerGroup === undefined || context.remote || groups.some(({ group }) => group.name === ownerGroup))
    return [];
  const message = `the owner group ${ownerGroup} does not exist`;
  return [{ code: "GroupDoesNotExist", message, fix: "correct the name", place: { property: "ownerGroup" } }];
}

function planZoneEdits(
  edits: readonly ExpandedEdit[],
  request: EditRequest,
  located: LocatedZone,
  loaded: Loaded,
) {
  const { zone } = located;
  // Only the server knows whether its zone is shared.
  const shared = loaded.context.remote ? true : (loaded.authority?.zone(zone) ?? located.known)?.zone.shared;
  const ownerGroup = shared ? request.ownerGroup : undefined;
  return located.use(async (backend) => {
    const holdings = await readHoldings({ zone, changes: edits }, backend, loaded, true);
    const { changes, ...planned } = planEdits({ zone, edits, ownerGroup }, holdings, termsOf(loaded));
    const refusals = withSecondNames(edits, planned.merged, planned.refusals);
    const ofBackend = refusals.length > 0 ? [] : backend.refusals(writesOf({ changes }), holdings.live);
    const problems = [
      ...refusals.map((refusal) => atEdit(refusal.edit.index, refusal)),
      ...ofBackend.flatMap(({ set, ...problem }) => {
        const own = edits.filter(({ name, type }) => name === set?.name && type === set.type);
        return own.length > 0 ? own.map(({ index }) => atEdit(index, problem)) : problem;
      }),
    ];
    const warnings = gapsOn(backend, writesOf({ changes }), holdings.live);
    return { plan: zonePlanOf(zone, changes), problems, warnings };
  });
}
