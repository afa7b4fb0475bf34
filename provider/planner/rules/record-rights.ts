import type { Problem } from "../../base/problems";
import type { RecordSet, SetMap, SetRef } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import { actionOf } from "../../model/change";
import type { KnownSet } from "../../model/owner";
import { type Policy, policyJudge } from "../../model/policy";
import { describeSet } from "../../model/validation";
import type { Authority } from "../authority";
import type { PlannedChange, ZonePlan } from "../plan";

export interface Verdict {
  /** Without what the actor may not see or claim. */
  readonly plan: ZonePlan;
  readonly refusals: (Problem & { set: SetRef })[];
}

/** Judges a zone's changes by the policy and, unless the operator is acting, by the actor's rights. */
export function checkRecords(
  plan: ZonePlan,
  known: SetMap<KnownSet>,
  policies: readonly Policy[],
  authority?: Authority,
): Verdict {
  const judges = policies.filter((rules) => Object.keys(rules).length > 0).map(policyJudge);
  const refusals: Verdict["refusals"] = [];
  const refuse = (set: SetRef, problem: Problem | undefined) => {
    if (problem) refusals.push({ ...problem, set });
  };
  const breachBy = (change: PlannedChange) =>
    judges.map((judge) => judge(change, plan.zone.name)).find(Boolean);
  if (!authority) {
    if (judges.length > 0) for (const change of plan.changes) refuse(change, breachBy(change));
    return { plan, refusals };
  }

  const rights = authority.rightsIn(plan.zone);
  const { user } = rights.actor;
  const examine = (set: SetRef & { ownerGroup?: string }, action: string, exists: boolean) => {
    const ownerGroup = authority.ownerGroupOf(plan.zone, set, known, exists);
    const { level, reason } = rights.decide(set, ownerGroup);
    const needed = action === "delete" ? "Delete" : "Write";
    const regroups = action !== "delete" && (set.ownerGroup ?? null) !== (ownerGroup ?? null);
    let denial: Problem | undefined;
    if (!allows(level, needed)) {
      const message = `${user} may not ${action} ${describeSet(set)}: they have ${level} because ${reason}`;
      denial = { code: "UserIsNotAuthorizedError", message, fix: `ask the zone's admins for ${needed}` };
    } else if (regroups && set.ownerGroup && !rights.isMember(set.ownerGroup)) {
      const message = `${user} is not in ${set.ownerGroup}, the owner group given to ${describeSet(set)}`;
      denial = { code: "NotAMemberOfOwnerGroup", message, fix: "name a group of theirs" };
    } else if (regroups && ownerGroup && !rights.isAdmin && !rights.isMember(ownerGroup)) {
      const message = `${user} may not take ${describeSet(set)} from its owner group, ${ownerGroup}`;
      denial = { code: "NotAMemberOfOwnerGroup", message, fix: `keep ownerGroup: ${ownerGroup}` };
    }
    return { level, denial, regroups };
  };

  const changes = plan.changes.map((change) => {
    const { level, denial } = examine(change, actionOf(change), change.before !== null);
    refuse(change, denial ?? breachBy(change));
    return level === "NoAccess" ? conceal(change) : change;
  });
  // A manifest may list other teams' sets unchanged. That is allowed, but makes none of them the actor's.
  const claims = plan.claims.filter((claim) => {
    const { denial, regroups } = examine(claim, "update", true);
    if (regroups) refuse(claim, denial);
    return !denial;
  });
  return { plan: { ...plan, changes, claims }, refusals };
}

export function conceal<Change extends PlannedChange>(change: Change): Change {
  const blank = (set: RecordSet | null) => set && { name: set.name, type: set.type, ttl: 0, rdata: [] };
  return { ...change, before: blank(change.before), after: blank(change.after), hidden: true };
}
