import type { Problem } from "../../base/problems";
import { ruleKey, zoneKey } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import type { Mark } from "../../model/owner";
import type { Governance } from "../governance";
import type { Changes } from "../plan";

/** A group that the plan deletes, and the number of stored sets that will still name it as their owner group. */
export type SetsByGroup = ReadonlyMap<string, number>;

export function deletedGroups(governance: readonly GovernanceChange[]): string[] {
  return governance.flatMap(
    (change) => (change.kind === "group" && !change.after && change.before?.name) || [],
  );
}

/** The deleted groups that something would still name once the plan is applied. */
export function groupsInUse({ governance }: Changes, known: Governance, sets: SetsByGroup): Problem[] {
  const deleted = deletedGroups(governance);
  if (deleted.length === 0) return [];
  const zones = new Map(known.zones.map(({ id, zone }) => [id, zone]));
  const uses = new Map<string, { group?: string; use: string }>();
  const note = (key: string, group: string | undefined, use: string) => uses.set(key, { group, use });
  for (const zone of zones.values()) note(zoneKey(zone), zone.adminGroup, `administers ${zone.name}`);
  for (const { zoneId, rule } of known.rules) {
    const zone = zones.get(zoneId);
    if (zone) note(zoneKey(zone) + ruleKey(rule), rule.group, `has a rule in ${zone.name}`);
  }
  for (const change of governance) {
    if (change.kind === "zone") {
      const zone = change.after ?? change.before;
      const concerned = change.before?.adminGroup ?? change.after?.adminGroup;
      if (zone && concerned) note(zoneKey(zone), change.after?.adminGroup, `administers ${zone.name}`);
    } else if (change.kind === "aclRule") {
      const rule = change.after ?? change.before;
      if (rule)
        note(zoneKey(change.zone) + ruleKey(rule), change.after?.group, `has a rule in ${change.zone.name}`);
    }
  }
  for (const [group, count] of sets)
    if (count > 0) note(`sets of ${group}`, group, `owns record sets (${count})`);

  return deleted.flatMap((name) => {
    const { use } = [...uses.values()].find(({ group }) => group === name) ?? {};
    return use
      ? {
          code: "GroupInUse",
          message: `the group ${name} cannot be deleted: it ${use}`,
          fix: "remove that use first",
        }
      : [];
  });
}

/** A manifest or stack that names the group. After a rename, it would give those rights to whoever took the old name. */
export function ownerNaming(
  group: string,
  { zones, rules }: Governance,
  sets: readonly Mark[],
): string | undefined {
  const uses = [
    ...zones.filter(({ zone }) => zone.adminGroup === group),
    ...rules.filter(({ rule }) => rule.group === group),
    ...sets,
  ];
  return uses.find(({ owner }) => owner)?.owner ?? undefined;
}

/** The groups that the plan's changes name, and that will not exist. */
export function missingGroups({ governance, zones }: Changes, existing: Iterable<string>): Problem[] {
  const present = new Set(existing);
  const named = new Map<string | undefined, string>();
  for (const change of governance) {
    if (change.kind === "zone")
      named.set(change.after?.adminGroup, `the admin group of ${change.after?.name}`);
    else if (change.kind === "aclRule")
      named.set(change.after?.group, `named by a rule of ${change.zone.name}`);
    else if (change.after) present.add(change.after.name);
    else if (change.before) present.delete(change.before.name);
  }
  for (const { changes, claims } of zones) {
    const current = [...changes.filter(({ after, ownerGroup }) => after && ownerGroup), ...claims];
    for (const { name, ownerGroup } of current)
      if (ownerGroup) named.set(ownerGroup, `the owner group of ${name}`);
  }
  return [...named]
    .filter(([group]) => group !== undefined && !present.has(group))
    .map(([group, role]) => ({
      code: "GroupDoesNotExist",
      message: `the group ${group}, ${role}, is neither declared nor in the store`,
      fix: "declare it, or correct the name",
    }));
}
