import type { Problem } from "../../base/problems";
import type { Change } from "../../model/change";
import { type Group, looksLike } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import type { Policy } from "../../model/policy";
import type { ServerPolicy } from "../../model/server-policy";
import type { Authority } from "../authority";

/** Rights go by a group's name, so whoever took one of these would gain them. */
export interface NameUses {
  /** Besides those that the zones have stored. */
  readonly policies: readonly Policy[];
  /** Of the `newGroupNames`, those that stored sets have as their owner group. */
  readonly setOwners: readonly string[];
}

/** The names that the changes give to new or renamed groups. */
export function newGroupNames(changes: readonly GovernanceChange[]): string[] {
  return changes.flatMap(({ kind, before, after }) =>
    kind === "group" && after && after.name !== before?.name ? after.name : [],
  );
}

/** Why a group may not take its new name, as words that follow it. */
export function nameObjection(
  { before, after }: Change<Group>,
  authority: Authority,
  uses: NameUses,
): string | undefined {
  if (!after || after.name === before?.name) return undefined;
  const isTaken = (other: string | undefined) =>
    !!other && other !== before?.name && looksLike(other, after.name);
  const twin = [...authority.groups.keys()].find(isTaken);
  if (twin) return `which looks like the group ${twin}`;
  const zones = [...authority.zones.values()];
  const user = zones.find(
    ({ zone, rules, trustedSets = [] }) =>
      isTaken(zone.adminGroup) ||
      rules.some(({ group }) => isTaken(group)) ||
      [...trustedSets].some(({ ownerGroup }) => isTaken(ownerGroup)),
  );
  if (user) return `to which ${user.zone.name} already gives rights`;
  if ([...uses.policies, ...zones.map(({ policy }) => policy)].flatMap(privilegedGroups).some(isTaken))
    return "to which the policy already gives rights";
  return uses.setOwners.includes(after.name) ? "which already owns record sets" : undefined;
}

export function missingPrivilegedGroups(policy: Policy, existing: readonly string[]): Problem[] {
  return [...new Set(privilegedGroups(policy))]
    .filter((group) => !existing.includes(group))
    .map((group) => ({
      code: "GroupDoesNotExist",
      message: `the policy gives rights to the group ${group}, which does not exist`,
      fix: "declare it or correct the name; until then only the operator or a super user can create it",
    }));
}

/** Not those of `dottedHosts`, which gives no access, and whose groups VinylDNS lets users create. */
function privilegedGroups({ globalAcls = [], connectZones }: ServerPolicy): string[] {
  return [...globalAcls, connectZones].flatMap((grant) => grant?.groups ?? []);
}
