import type { Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { SetRef } from "../../dns/record-set";
import { allows, type Decision, type OwnerGroup, type ZoneRights } from "../../model/access/rights";
import { actionOf, addsData } from "../../model/change";
import { type Finding, finding } from "../../model/finding";
import { anyName } from "../../model/policy";
import { describeSet } from "../../model/validation";
import type { Authority } from "../authority";
import type { PlannedChange } from "../plan";
import { captures, changesAnswers } from "./captures";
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
  const { zone, known, captured } = scene;
  const rights = authority.rightsIn(zone);
  const globalNames = globalNamesOf(scene, authority);
  const isGlobal = anyName(globalNames);

  /** Masks that only grant are brought in as the samples meet them, since all together may make too many kinds. */
  const samplesFor = (change: PlannedChange, masks = new Set(rights.limitingMasks)): Name[] | undefined => {
    const samples = captured.samplesFor(change, [...masks, ...globalNames]);
    const met = new Set([...masks, ...(samples ?? []).flatMap((name) => rights.masksOn(name))]);
    return met.size > masks.size ? samplesFor(change, met) : samples;
  };

  /** The first name or set whose answer the change decides, and that the actor may not write. */
  const withheld = (
    change: PlannedChange,
    ownerGroup: OwnerGroup,
  ): (Decision & { subject: string }) | undefined => {
    const { name, type } = change;
    const redirects = type === "CNAME" || type === "NS" || type === "DNAME";
    if (rights.isAdmin || !(redirects || captures(change)) || !changesAnswers(change)) return undefined;
    const denies = (at: Name, { level }: Decision) => !allows(level, "Write") && !isGlobal(at);
    for (const set of captured.hiddenBy(change)) {
      const decision = rights.decide(set, authority.ownerGroupOf(zone, set, known, true));
      if (denies(set.name, decision)) return { ...decision, subject: describeSet(set) };
    }
    const samples = samplesFor(change);
    if (!samples)
      return { level: "NoAccess", reason: "their masks are too intricate to tell", subject: "other names" };
    for (const at of type === "DNAME" || !redirects ? samples : [name, ...samples]) {
      const set = { name: at, type };
      const decision = redirects
        ? rights.decideForEveryType(set, ownerGroup)
        : rights.decide(set, ownerGroup);
      if (denies(at, decision))
        return { ...decision, subject: at === name ? "every type there" : `names such as ${at}` };
    }
    return undefined;
  };

  return (change) => {
    const { name, type, before, after } = change;
    const action = actionOf(change);
    const ownerGroup = authority.ownerGroupOf(zone, change, known, before !== null);
    const own = rights.decide(change, ownerGroup);
    const needed = action === "delete" ? "Delete" : "Write";
    const regroups = after !== null && (change.ownerGroup ?? null) !== (ownerGroup ?? null);
    const may = allows(own.level, needed) || isGranted(change, isGlobal);
    const capture = may ? withheld(change, ownerGroup) : undefined;
    if (may && !capture) {
      const denial = regroups ? regroupDenial(change, ownerGroup, rights) : undefined;
      // A rollback's data come from the history, and are those of the group that it gives the set back to.
      return {
        level: denial ? rights.decide(change, change.ownerGroup ?? null).level : own.level,
        regroups,
        denial,
      };
    }
    const { level, reason } = capture ?? own;
    const where = capture ? `it decides the answer for ${capture.subject}, where ` : "";
    const denial = {
      code: "UserIsNotAuthorizedError",
      message: `${rights.actor.user} may not ${action} ${describeSet(change)}: ${where}they have ${level} because ${reason}`,
      fix: `ask the zone's admins for ${capture ? "Write there too" : needed}`,
      set: { name, type },
      ownerGroup: ownerGroup ?? undefined,
      captures: capture !== undefined,
    };
    return { level: own.level, regroups, denial };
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

function regroupDenial(change: PlannedChange, holder: OwnerGroup, rights: ZoneRights) {
  const { name, type, ownerGroup, handedOver } = change;
  const { user } = rights.actor;
  const set: SetRef = { name, type };
  const code = "NotAMemberOfOwnerGroup";
  if (ownerGroup && !handedOver && !rights.isMember(ownerGroup)) {
    const message = `${user} is not in ${ownerGroup}, the owner group given to ${describeSet(set)}`;
    return { code, message, fix: "name a group of theirs", set, ownerGroup };
  }
  if (!holder || rights.mayTakeFrom(holder)) return undefined;
  const message = `${user} may not take ${describeSet(set)} from its owner group, ${holder}`;
  return { code, message, fix: `keep ownerGroup: ${holder}`, set, ownerGroup: holder };
}

/** The patterns of the names on which global ACLs give the actor Delete, whatever the zone says. */
function globalNamesOf({ profile, serverPolicy }: Scene, authority: Authority): string[] {
  const acls = (profile.grantsGlobalAcls && serverPolicy?.globalAcls) || [];
  return acls.flatMap(({ groups, names }) => (groups.some((group) => authority.isIn(group)) ? names : []));
}

/** A PTR goes by the names that it gains, or else by those that it had. */
function isGranted({ name, type, before, after }: PlannedChange, isGlobal: (name: Name) => boolean): boolean {
  if (type !== "PTR") return isGlobal(name);
  const had = before ? targetsOf(before) : [];
  const gained = (after ? targetsOf(after) : []).filter((target) => !had.includes(target));
  const targets = gained.length > 0 ? gained : had;
  return targets.length > 0 && targets.every(isGlobal);
}
