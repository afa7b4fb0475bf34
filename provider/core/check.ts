import { groupBy } from "../base/group-by";
import type { Problem } from "../base/problems";
import { SetMap, type SetRef } from "../dns/record-set";
import { NO_DECLARATIONS } from "../model/declarations";
import { plain } from "../model/finding";
import { refOf, zoneKey } from "../model/governance";
import type { GovernanceChange } from "../model/history";
import type { Owner } from "../model/owner";
import type { Governance } from "../planner/governance";
import type { Changes } from "../planner/plan";
import { droppedGroups, givenUpDenials } from "../planner/rules/given-up";
import { checkGovernance, droppedRules } from "../planner/rules/governance-rights";
import { missingPrivilegedGroups, newGroupNames } from "../planner/rules/group-names";
import { deletedGroups, groupsInUse, missingGroups } from "../planner/rules/group-use";
import { batchSizeProblem, bindingPolicies } from "../planner/rules/policy";
import { profileOf } from "../planner/rules/profiles";
import type { Terms } from "../planner/rules/rule";
import type { StoreReader } from "../store/store";
import type { Loaded } from "./load";

export function termsOf({ run, context, authority }: Pick<Loaded, "run" | "context" | "authority">): Terms {
  const { policy, trusted, remote, serverPolicy } = context;
  const name = run.profile ?? (run.owner.kind === "resource" ? "resources" : "declarations");
  const profile = profileOf(name, remote !== undefined);
  return { profile, policies: [policy ?? [], trusted?.policy ?? []].flat(), authority, serverPolicy };
}

/** Judges what no single zone's records show: groups, settings, rules and the size of the batch. */
export async function checkWhole(
  changes: Changes,
  loaded: Loaded,
): Promise<{ refusals: Problem[]; warnings: Problem[] }> {
  const { context, run, known, authority } = loaded;
  const { trusted } = context;
  const manifest = run.owner.kind === "manifest";
  const { declared, previous = NO_DECLARATIONS } = run;
  const vouched = trusted && manifest;
  const dropped = vouched
    ? [...droppedRules(declared, trusted.declared), ...droppedGroups(declared, previous, known)]
    : [];
  const changed = changes.zones.filter((plan) => plan.changes.length > 0);
  // The copies of a change count as one.
  const copies = groupBy(changed, ({ zone }) =>
    zoneKey(loaded.locatedZones.get(zoneKey(zone))?.first?.zone ?? zone),
  );
  const size = [...copies.values()].reduce(
    (sum, plans) => sum + Math.max(...plans.map((plan) => plan.changes.length)),
    0,
  );
  const policies = bindingPolicies(
    changed.map(({ zone }) => zone),
    termsOf(loaded),
  );
  const server = await context.remote?.judge(changes);
  const refusals = [
    ...(server?.refusals ?? []),
    ...(await governanceDenials([...changes.governance, ...dropped], termsOf(loaded), context.store)).map(
      plain,
    ),
    ...groupsInUse(changes, withoutGone(known, run.owner), await setsLeftTo(changes, loaded)),
    ...(vouched && authority ? givenUpDenials(declared, previous, changes.zones, authority) : []),
    ...batchSizeProblem(size, policies),
  ];

  const groups = [...known.groups, ...(trusted?.declared.groups ?? [])].map(({ group }) => group.name);
  const ofStack = run.owner.kind === "resource" ? run.owner.groups() : [];
  const missing = missingGroups(changes, [...groups, ...ofStack, ...(server?.groups ?? [])]);
  // An empty store may only have lost the group, and Pulumi may be about to create it.
  const certain =
    run.owner.kind !== "resource" &&
    !run.onlyZones &&
    (server !== undefined || groups.length + run.declared.groups.length > 0);
  const distinct = [...new Map(refusals.map((problem) => [problem.message, problem])).values()];
  const existing = [...groups, ...run.declared.groups.map(({ group }) => group.name)];
  const warnings =
    server?.warnings ?? (manifest ? missingPrivilegedGroups(context.policy ?? {}, existing) : []);
  return certain
    ? { refusals: [...distinct, ...missing], warnings }
    : { refusals: distinct, warnings: [...warnings, ...missing] };
}

export async function governanceDenials(
  changes: readonly GovernanceChange[],
  terms: Terms,
  store: StoreReader,
) {
  const { authority, policies } = terms;
  if (!authority) return [];
  const setOwners = [];
  for (const name of newGroupNames(changes))
    if ((await store.setsOfGroup(name)).length > 0) setOwners.push(name);
  return checkGovernance(changes, authority, { policies, setOwners });
}

/** A stale store still has what a stack deleted on another machine. */
function isGone(holder: string | null, owner: Owner): boolean {
  return owner.kind === "resource" && !!holder && owner.statusOf(holder) === "gone";
}

function withoutGone({ groups, zones, rules }: Governance, owner: Owner): Governance {
  const stays = (entry: { owner: string | null }) => !isGone(entry.owner, owner);
  return {
    groups,
    zones: zones.map((entry) => (stays(entry) ? entry : { ...entry, zone: refOf(entry.zone) })),
    rules: rules.filter(stays),
  };
}

/** For each deleted group, the number of its sets that the changes leave as they are or give to it. */
async function setsLeftTo(
  { governance, zones }: Changes,
  { context, locatedZones, run }: Loaded,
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
    const sets = (await context.store.setsOfGroup(group)).filter(({ owner }) => !isGone(owner, run.owner));
    counts.set(group, sets.filter((set) => !regrouped.get(set.zoneId)?.has(set)).length);
  }
  return counts;
}
