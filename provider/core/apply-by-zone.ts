import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { SetMap } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { sameSet } from "../model/equivalence";
import { byZone, zoneKey, type ZoneRef } from "../model/governance";
import type { GovernanceChange } from "../model/history";
import { objectionsTo, type Plan, touchedZones, writesOf, zoneOf } from "../planner/plan";
import { nextBatch } from "../planner/rehearsal/steps";
import type { ZoneChanges } from "../planner/rehearsal/zone-state";
import type { Context } from "./context";
import { knownSets, load, type Loaded, locatedIn } from "./load";
import { rehearse } from "./rehearse";
import type { PartOutcome, Run, Service } from "./service";

/**
 * Applies a plan in parts that fail alone: first what needs no name server, then each zone, and last the groups that go.
 * Zones that each wait for the other share a batch, and one that waits for a failed zone is left as it is.
 */
export async function* applyByZone(
  plan: Plan,
  run: Run,
  context: Context,
  apply: Service["apply"],
): AsyncIterable<PartOutcome> {
  throwIfAny(objectionsTo({ ...plan, failures: [] }, run));
  const unread = byZone((plan.failures ?? []).map(({ zone }) => ({ zone })));
  const busy = plan.zones.filter(
    ({ zone, missing, changes, claims }) =>
      !unread.has(zoneKey(zone)) && (missing || changes.length + claims.length > 0),
  );
  const busyKeys = new Set(busy.map(({ zone }) => zoneKey(zone)));

  const partOf = (
    holds: (key: string) => boolean,
    groups: (change: GovernanceChange) => boolean = () => false,
  ): Plan => ({
    ...plan,
    failures: undefined,
    zones: plan.zones.filter(({ zone }) => holds(zoneKey(zone))),
    governance: plan.governance.filter((change) => {
      const zone = zoneOf(change);
      return zone ? holds(zoneKey(zone)) : groups(change);
    }),
  });
  const carryOut = async (part: Plan): Promise<PartOutcome> => {
    // Abandoning a zone needs no way to reach it.
    const onlyZones = touchedZones({ ...part, governance: part.governance.filter(({ after }) => after) });
    const own: Run = { ...run, owner: { kind: "direct", origin: "apply", id: plan.owner }, onlyZones };
    return {
      plan: part,
      result: await apply(part, own).catch((error: unknown) => new UserError(problemsOf(error))),
    };
  };

  const first = await carryOut(
    partOf(
      (key) => !busyKeys.has(key) && !unread.has(key),
      ({ after }) => !!after,
    ),
  );
  yield first;
  // The zones' rules and sets may name the new groups.
  if (!isComplete(first) && first.plan.governance.some(({ kind }) => kind === "group")) return;

  const loaded = await load(run, context);
  const guessed = await Promise.all([...unread.values()].map(({ zone }) => changesOf(zone, plan, loaded)));
  const known = busy.map((zone) => ({ zone: zone.zone, changes: writesOf(zone) }));
  const rehearsal = await rehearse([...known, ...guessed], loaded, new Set(unread.keys()));
  const states = byZone(rehearsal?.states);
  const failed = [...unread.values()].map(({ zone }) => zone);
  let rest = busy.toSorted((a, b) => Number(b.missing) - Number(a.missing)).map(({ zone }) => zone);
  while (rest.length > 0) {
    const waiting = rest.flatMap((zone) => states.get(zoneKey(zone)) ?? []);
    const batch = rehearsal ? nextBatch(waiting, rehearsal).map(({ zone }) => zone) : rest.slice(0, 1);
    if (batch.length === 0) break;
    const keys = new Set(batch.map(zoneKey));
    const outcome = await carryOut(partOf((key) => keys.has(key)));
    if (!isComplete(outcome)) {
      failed.push(...batch);
      for (const key of keys) for (const move of states.get(key)?.moves.values() ?? []) move.made = false;
    }
    rest = rest.filter((zone) => !keys.has(zoneKey(zone)));
    yield outcome;
  }
  for (const zone of rest)
    yield { plan: partOf((key) => key === zoneKey(zone)), result: new UserError(heldBack(zone, failed)) };

  const last = partOf(
    () => false,
    ({ after }) => !after,
  );
  if (last.governance.length > 0) yield await carryOut(last);
}

function isComplete({ result }: PartOutcome): boolean {
  return !(result instanceof Error) && result.status === "Complete";
}

/** What a zone that could not be read was to change: as a saved plan has it, or going by what was last applied. */
async function changesOf(zone: ZoneRef, { zones }: Plan, loaded: Loaded): Promise<ZoneChanges> {
  const saved = byZone(zones).get(zoneKey(zone));
  if (saved) return { zone, changes: writesOf(saved) };
  const { declared, previous, owner } = loaded.run;
  const [next, earlier] = [declared, previous].map(
    (source) => byZone(source?.records).get(zoneKey(zone))?.sets,
  );
  const stored = [...(await knownSets(locatedIn(loaded, zone), loaded))].filter(
    (set) => set.owner === owner.id,
  );
  const last = earlier ?? new SetMap(stored);
  const changes = [...new SetMap([...last, ...(next ?? [])])].map((set): SetChange => ({
    name: set.name,
    type: set.type,
    before: last.get(set) ?? null,
    after: next?.get(set) ?? null,
  }));
  return { zone, changes: changes.filter(({ before, after }) => !sameSet(before, after)) };
}

function heldBack({ name }: ZoneRef, [first, ...others]: readonly ZoneRef[]): Problem {
  const failed = others.length > 0 ? "a zone that failed" : first?.name;
  return {
    code: "HeldBack",
    message: `${name} was left as it is, since some of its changes would break names until ${failed} has changed too`,
    fix: `apply again once that works, or apply ${name} alone with --zone`,
  };
}
