import { groupBy } from "../base/group-by";
import { nameSome } from "../base/name-some";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { byZone, distinctZones, zoneKey, type ZoneRef } from "../model/governance";
import type { GovernanceChange } from "../model/history";
import { describeSet } from "../model/validation";
import {
  objectionsTo,
  type Plan,
  writesOf,
  zoneOf,
  type ZonePlan,
  zonePlanOf,
  zonesToReach,
} from "../planner/plan";
import { safePartOf, stepsOf } from "../planner/rehearsal/steps";
import type { Move } from "../planner/rehearsal/zone-state";
import type { Context } from "./context";
import { load, type Loaded } from "./load";
import { rehearse } from "./rehearse";
import type { PartOutcome, Run, Service } from "./service";
import { guessUnread } from "./unread-zone";

const MOST_NAMED = 5;

type CarryOut = (
  zones: readonly ZonePlan[],
  governs: (change: GovernanceChange) => boolean,
) => Promise<PartOutcome>;

/** Applies a plan in parts that fail alone: first what needs no name server, then each zone, and last the groups that go. */
export async function* applyByZone(
  plan: Plan,
  run: Run,
  context: Context,
  apply: Service["apply"],
): AsyncIterable<PartOutcome> {
  throwIfAny(objectionsTo({ ...plan, failures: [] }, run));
  const carryOut: CarryOut = async (zones, governs) => {
    const part = { ...plan, failures: undefined, zones, governance: plan.governance.filter(governs) };
    const onlyZones = zonesToReach(part);
    const own: Run = { ...run, owner: { kind: "direct", origin: "apply", id: plan.owner }, onlyZones };
    return {
      plan: part,
      result: await apply(part, own).catch((error: unknown) => new UserError(problemsOf(error))),
    };
  };
  const unread = byZone(plan.failures);
  const read = plan.zones.filter(({ zone }) => !unread.has(zoneKey(zone)));
  const busy = byZone(
    read.filter(({ missing, changes, claims }) => missing || changes.length + claims.length > 0),
  );
  const isIdle = (zone: ZoneRef) => !busy.has(zoneKey(zone)) && !unread.has(zoneKey(zone));

  const first = await carryOut(
    read.filter(({ zone }) => isIdle(zone)),
    (change) => {
      const zone = zoneOf(change);
      return zone ? isIdle(zone) : !!change.after;
    },
  );
  yield first;
  // The zones' rules and sets may name the new groups.
  if (!isComplete(first) && first.plan.governance.some(({ kind }) => kind === "group")) return;

  yield* applyZones([...busy.values()], plan, await load(run, context), carryOut);

  const dropsGroup = ({ kind, after }: GovernanceChange) => kind === "group" && !after;
  if (plan.governance.some(dropsGroup)) yield await carryOut([], dropsGroup);
}

/** Each step of the run is a batch. What a failed zone makes unsafe is left out of the later ones. */
async function* applyZones(
  busy: ZonePlan[],
  plan: Plan,
  loaded: Loaded,
  carryOut: CarryOut,
): AsyncIterable<PartOutcome> {
  const unread = distinctZones((plan.failures ?? []).map(({ zone }) => zone));
  const guesses = await Promise.all(unread.map((zone) => guessUnread(zone, plan, loaded)));
  const failed = new Set(unread.map(zoneKey));
  const known = busy
    .toSorted((a, b) => Number(b.missing) - Number(a.missing))
    .map((zone) => ({ zone: zone.zone, changes: writesOf(zone) }));
  const rehearsal = await rehearse([...known, ...guesses], loaded, failed);
  const [plans, begun] = [byZone(busy), new Set<string>()];
  const carryOutIn = (key: string, part: ZonePlan) => {
    const isFirst = !begun.has(key);
    begun.add(key);
    return carryOut([part], (change) => {
      const zone = zoneOf(change);
      return isFirst && !!zone && zoneKey(zone) === key;
    });
  };
  for (const { zone, changes } of known)
    if (!rehearsal || changes.length === 0)
      yield await carryOutIn(zoneKey(zone), plans.get(zoneKey(zone)) as ZonePlan);
  if (!rehearsal) return;

  const steps = stepsOf(rehearsal);
  rehearsal.rewindTo([]);
  const mayBeInUse = ({ state, changes }: Move) =>
    changes.some(({ after }) => !after) && guesses.some(({ mayUse }) => mayUse(state.zone.name));
  for (const step of steps) {
    const key = zoneKey((step[0] as Move).state.zone);
    const whole = plans.get(key);
    if (!whole || failed.has(key)) continue;
    const moves = safePartOf(
      step.filter((move) => !mayBeInUse(move)),
      rehearsal,
    );
    if (moves.length === 0) continue;
    const outcome = await carryOutIn(key, partOf(whole, moves, !begun.has(key)));
    if (!isComplete(outcome)) {
      failed.add(key);
      for (const move of moves) move.made = false;
    }
    yield outcome;
  }
  const waiting = steps.flat().filter(({ made, state }) => !made && !failed.has(zoneKey(state.zone)));
  for (const [{ zone }, moves] of groupBy(waiting, ({ state }) => state)) {
    const rest = zonePlanOf(
      zone,
      moves.flatMap(({ changes }) => changes),
    );
    yield {
      plan: { ...plan, failures: undefined, governance: [], zones: [rest] },
      result: new UserError(heldBack(rest)),
    };
  }
}

/** What concerns only the store goes with a zone's first part. */
function partOf(whole: ZonePlan, moves: readonly Move[], isFirst: boolean): ZonePlan {
  const names = new Set(moves.map(({ name }) => name));
  const changes = whole.changes.filter(({ name, storeOnly }) => (storeOnly ? isFirst : names.has(name)));
  return isFirst ? { ...whole, changes } : zonePlanOf(whole.zone, changes);
}

function isComplete({ result }: PartOutcome): boolean {
  return !(result instanceof Error) && result.status === "Complete";
}

function heldBack({ zone, changes }: ZonePlan): Problem {
  const sets = nameSome(changes, MOST_NAMED, describeSet);
  return {
    code: "HeldBack",
    message: `some changes to ${zone.name} were held back, since they could break names until a failed zone has changed too: ${sets}`,
    fix: "apply again once that zone works",
  };
}
