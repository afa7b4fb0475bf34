import { targetsOf } from "../../dns/rdata";
import type { SetRef } from "../../dns/record-set";
import { allows, type Decision, type ZoneRights } from "../../model/access/rights";
import { actionOf, addsData } from "../../model/change";
import { type Finding, finding } from "../../model/finding";
import { anyName } from "../../model/policy";
import { describeSet } from "../../model/validation";
import type { Authority } from "../authority";
import type { PlannedChange } from "../plan";
import type { Rule, Scene } from "./rule";

interface Examination {
  /** What the zone's own rules give. */
  readonly level: Decision["level"];
  readonly denial?: Finding;
  /** The change gives the set another owner group. */
  readonly regroups: boolean;
}

/** Judges changes by the actor's rights in one zone. */
export function rightsExaminer(scene: Scene, authority: Authority): (change: PlannedChange) => Examination {
  const rights = authority.rightsIn(scene.zone);
  const isGranted = globalGrant(scene, authority);
  return (change) => {
    const { name, type, before, after } = change;
    const action = actionOf(change);
    const ownerGroup = authority.ownerGroupOf(scene.zone, change, scene.known, before !== null);
    const { level, reason } = rights.decide(change, ownerGroup);
    const needed = action === "delete" ? "Delete" : "Write";
    const regroups = after !== null && (change.ownerGroup ?? null) !== (ownerGroup ?? null);
    if (allows(level, needed) || isGranted(change))
      return { level, regroups, denial: regroups ? regroupDenial(change, ownerGroup, rights) : undefined };
    const denial = {
      code: "UserIsNotAuthorizedError",
      message: `${rights.actor.user} may not ${action} ${describeSet(change)}: they have ${level} because ${reason}`,
      fix: `ask the zone's admins for ${needed}`,
      set: { name, type },
      ownerGroup: ownerGroup ?? undefined,
    };
    return { level, regroups, denial };
  };
}

export const ownerGroupRule: Rule = ({ zone, profile, authority }) => {
  const needed = profile.needsOwnerGroup && authority?.zone(zone)?.zone.shared;
  const fix = "give the batch an ownerGroup";
  return (change) =>
    needed && !change.ownerGroup && addsData(change)
      ? finding(change, "MissingOwnerGroupId", "is in a shared zone and has no owner group", fix)
      : undefined;
};

function regroupDenial(change: PlannedChange, holder: string | null | undefined, rights: ZoneRights) {
  const { name, type, ownerGroup, handedOver } = change;
  const { user } = rights.actor;
  const set: SetRef = { name, type };
  const code = "NotAMemberOfOwnerGroup";
  if (ownerGroup && !handedOver && !rights.isMember(ownerGroup)) {
    const message = `${user} is not in ${ownerGroup}, the owner group given to ${describeSet(set)}`;
    return { code, message, fix: "name a group of theirs", set, ownerGroup };
  }
  if (!holder || rights.isAdmin || rights.isMember(holder)) return undefined;
  const message = `${user} may not take ${describeSet(set)} from its owner group, ${holder}`;
  return { code, message, fix: `keep ownerGroup: ${holder}`, set, ownerGroup: holder };
}

/** A global ACL gives Delete whatever the zone says. A PTR goes by the names that it gains, or else by those that it had. */
function globalGrant(
  { profile, serverPolicy }: Scene,
  authority: Authority,
): (change: PlannedChange) => boolean {
  const acls = (profile.grantsGlobalAcls && serverPolicy?.globalAcls) || [];
  const covers = anyName(
    acls.flatMap(({ groups, names }) => (groups.some((group) => authority.isIn(group)) ? names : [])),
  );
  return ({ name, type, before, after }) => {
    if (type !== "PTR") return covers(name);
    const had = before ? targetsOf(before) : [];
    const gained = (after ? targetsOf(after) : []).filter((target) => !had.includes(target));
    const targets = gained.length > 0 ? gained : had;
    return targets.length > 0 && targets.every(covers);
  };
}
