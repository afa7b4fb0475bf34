import type { Problem } from "../base/problems";
import { SetMap, type SetRef } from "../dns/record-set";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { KnownSet } from "../model/owner";
import { batchSizeProblems, type Policy } from "../model/policy";
import { droppedRules, checkGovernance } from "../planner/rules/governance-rights";
import { deletedGroups, groupsInUse, missingGroups } from "../planner/rules/group-use";
import type { Changes, ZonePlan } from "../planner/plan";
import { checkRecords, type Verdict } from "../planner/rules/record-rights";
import type { Loaded } from "./load";

export function checkZone(plan: ZonePlan, known: SetMap<KnownSet>, loaded: Loaded): Verdict {
  return checkRecords(plan, known, policiesIn([plan.zone], loaded), loaded.authority);
}

/** Judges what no single zone's records show: groups, settings, rules and the size of the batch. */
export async function checkWhole(
  changes: Changes,
  loaded: Loaded,
): Promise<{ refusals: Problem[]; warnings: Problem[] }> {
  const { context, run, known, authority } = loaded;
  const { trusted } = context;
  const manifest = run.owner.kind === "manifest";
  const dropped = trusted && manifest ? droppedRules(run.declared, trusted.declared) : [];
  const changed = changes.zones.filter((plan) => plan.changes.length > 0);
  const size = changed.reduce((sum, plan) => sum + plan.changes.length, 0);
  const policies = policiesIn(
    changed.map(({ zone }) => zone),
    loaded,
  );
  const server = await context.remote?.judge(changes);
  const refusals = [
    ...(server?.refusals ?? []),
    ...(authority ? checkGovernance([...changes.governance, ...dropped], authority) : []),
    ...groupsInUse(changes, known, await setsLeftTo(changes, loaded)),
    ...policies.flatMap((policy) => batchSizeProblems(size, policy)).slice(0, 1),
  ];

  const groups = [...known.groups, ...(trusted?.declared.groups ?? [])].map(({ group }) => group.name);
  const missing = missingGroups(changes, [...groups, ...(server?.groups ?? [])]);
  // An empty store may only have lost the group, and Pulumi may be about to create it.
  const certain =
    run.owner.kind !== "resource" &&
    !run.onlyZones &&
    (server !== undefined || groups.length + run.declared.groups.length > 0);
  const distinct = [...new Map(refusals.map((problem) => [problem.message, problem])).values()];
  const warnings = server?.warnings ?? [];
  return certain
    ? { refusals: [...distinct, ...missing], warnings }
    : { refusals: distinct, warnings: [...warnings, ...missing] };
}

/** The run's own policy binds it, and so does any that stood before it. */
export function policiesIn(zones: readonly ZoneRef[], { context, authority }: Loaded): Policy[] {
  const stored = zones.map((zone) => authority?.zone(zone)?.policy);
  return [...new Set([context.policy, context.trusted?.policy, ...stored])].filter(
    (policy) => policy !== undefined,
  );
}

/** For each deleted group, the number of its sets that the changes leave as they are or give to it. */
async function setsLeftTo(
  { governance, zones }: Changes,
  { context, locatedZones }: Loaded,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const group of deletedGroups(governance)) {
    const regrouped = new Map<string | undefined, SetMap<SetRef>>();
    for (const { zone, changes, claims, releases } of zones) {
      const gone = [
        ...changes.filter(({ after, ownerGroup }) => !after || ownerGroup !== group),
        ...releases,
      ];
      const moved = claims.filter(({ ownerGroup }) => ownerGroup !== group);
      regrouped.set(locatedZones.get(zoneKey(zone))?.known?.id, new SetMap<SetRef>([...gone, ...moved]));
    }
    const sets = await context.store.setsOfGroup(group);
    counts.set(group, sets.filter((set) => !regrouped.get(set.zoneId)?.has(set)).length);
  }
  return counts;
}
