import type { Problem } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { Change } from "../../model/change";
import type { Declarations } from "../../model/declarations";
import {
  type AclRule,
  firstViewOf,
  type Group,
  hasSettings,
  ruleKey,
  settingsOf,
  type Zone,
  zoneKey,
  type ZoneRef,
} from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import { anyName } from "../../model/policy";
import type { ServerPolicy } from "../../model/server-policy";
import type { Authority } from "../authority";
import { sameFields } from "../governance";
import { nameObjection, type NameUses } from "./group-names";

export interface GovernanceDenial extends Problem {
  readonly lacks: "groupAdmin" | "freeName" | "zoneAdmin" | "staff";
}

/** Why the actor may not make these changes. One that only copies what already stood needs no rights. */
export function checkGovernance(
  changes: readonly GovernanceChange[],
  authority: Authority,
  uses: NameUses,
): GovernanceDenial[] {
  if (authority.actor.role === "super") return [];
  return changes.flatMap((change) => {
    const { user } = authority.actor;
    const denial =
      change.kind === "group"
        ? judgeGroup(change, authority, uses)
        : change.kind === "zone"
          ? judgeZone(change, authority)
          : judgeRule(change, authority);
    if (!denial) return [];
    const { act, fix, lacks } = denial;
    return { code: "UserIsNotAuthorizedError", message: `${user} may not ${act}`, fix, lacks };
  });
}

/**
 * The trusted rules that a manifest drops. An empty store shows no such delete, yet this manifest
 * may be the next trusted one. A manifest that only declares records in a zone drops nothing.
 */
export function droppedRules(declared: Declarations, trusted: Declarations): GovernanceChange[] {
  const governing = [...declared.zones.filter(({ zone }) => hasSettings(zone)), ...declared.aclRules];
  const governed = new Set(governing.map(({ zone }) => zoneKey(zone)));
  const kept = new Set(declared.aclRules.map(({ zone, rule }) => zoneKey(zone) + ruleKey(rule)));
  return trusted.aclRules
    .filter(({ zone, rule }) => governed.has(zoneKey(zone)) && !kept.has(zoneKey(zone) + ruleKey(rule)))
    .map(({ zone, rule }) => ({ kind: "aclRule", zone, before: rule, after: null }));
}

/** Whoever connects a zone, or moves it to another backend, gets to use the server's keys on it. Without a name, for any zone. */
export function connectDenial(
  zone: Name | undefined,
  { connectZones = {} }: ServerPolicy,
  authority: Authority,
): Problem | undefined {
  const { groups, names } = connectZones;
  const { user, role } = authority.actor;
  const isMember = groups?.some((group) => authority.isIn(group)) ?? true;
  if (role === "super" || (isMember && (!names || !zone || anyName(names)(zone)))) return undefined;
  const message = `${user} may not connect ${zone ?? "zones"}, because of the policy's connectZones`;
  const fix = isMember || !groups?.length ? "ask the operator" : `ask a member of ${groups.join(" or ")}`;
  return { code: "UserIsNotAuthorizedError", message, fix };
}

interface Denial extends Pick<GovernanceDenial, "lacks"> {
  readonly act: string;
  readonly fix: string;
}

function judgeGroup(
  { before, after }: Change<Group>,
  authority: Authority,
  uses: NameUses,
): Denial | undefined {
  const name = (before ?? after)?.name ?? "";
  const current = authority.groups.get(name) ?? null;
  if (sameFields(current, after)) return undefined;
  if (current && !current.admins.includes(authority.actor.user))
    return { act: `change the group ${name}`, fix: "ask one of its admins", lacks: "groupAdmin" };
  const objection = nameObjection({ before: current, after }, authority, uses);
  if (!objection) return undefined;
  const act = `${current ? `rename ${name} to` : "create the group"} ${after?.name}, ${objection}`;
  return { act, fix: "choose another name, or ask the operator", lacks: "freeName" };
}

function judgeZone({ before, after }: Change<Zone>, authority: Authority): Denial | undefined {
  const ref = after ?? before;
  if (!ref || ![before, after].some((side) => side && hasSettings(side))) return undefined;
  const rights = authority.rightsIn(ref);
  const { mirrorOf } = rights.zone;
  const [current, wanted] = [settingsOf(rights.zone), settingsOf(after ?? {})];
  if (sameFields(mirrorOf ? { mirrorOf } : current, wanted)) return undefined;
  const mirrored = after?.mirrorOf ? authority.rightsIn(firstViewOf(after)) : mirrorOf && rights;
  if (mirrored && !mirrored.isAdmin)
    return { act: `change the mirrors of ${ref.name}`, fix: askAdmins(mirrored.zone), lacks: "zoneAdmin" };
  // A zone that is being connected has no admins yet.
  if (!rights.isAdmin && authority.zone(ref))
    return { act: `change the settings of ${ref.name}`, fix: askAdmins(rights.zone), lacks: "zoneAdmin" };
  if (after && !after.mirrorOf && wanted.shared !== current.shared && !authority.actor.role)
    return { act: `change whether ${ref.name} is shared`, fix: "ask the operator", lacks: "staff" };
  if (!wanted.adminGroup || rights.isMember(wanted.adminGroup)) return undefined;
  const act = `hand ${ref.name} to ${wanted.adminGroup}, a group that they are not in`;
  return { act, fix: "join it in an earlier run", lacks: "zoneAdmin" };
}

function judgeRule(
  { zone, after }: Change<AclRule> & { zone: ZoneRef },
  authority: Authority,
): Denial | undefined {
  const rights = authority.rightsIn(zone);
  if (rights.isAdmin || authority.zone(zone)?.rules.some((rule) => sameFields(rule, after))) return undefined;
  return { act: `change the ACL rules of ${zone.name}`, fix: askAdmins(rights.zone), lacks: "zoneAdmin" };
}

function askAdmins({ adminGroup }: Zone): string {
  return adminGroup ? `ask a member of ${adminGroup}` : "ask the operator";
}
