import { type Name, parentOf } from "../../dns/name";
import type { SetRef } from "../../dns/record-set";
import { type Finding, finding } from "../../model/finding";
import type { ZoneRef } from "../../model/governance";
import type { Holdings } from "../../model/owner";
import { anyName, nameMatcher } from "../../model/policy";
import { captures, changesAnswers } from "./captures";
import { bindingPolicies } from "./policy";
import type { Rule, Terms } from "./rule";

/** Whether the rules can judge changes to these sets only with the whole zone in view. */
export function needsWholeZone(zone: ZoneRef, sets: readonly SetRef[], terms: Terms): boolean {
  const isUser = terms.authority?.rightsIn(zone).isAdmin === false;
  const patterns = guardsOf(zone, terms).map(({ pattern }) => pattern);
  const isGuarded = anyName(patterns);
  if (isUser && sets.some(({ name }) => namesBetween(name, zone.name).some(isGuarded))) return true;
  return (isUser || patterns.length > 0) && sets.some(captures);
}

/** Whether the actor could delete a set, by their rights and with no guard in the way. */
export function removability(zone: ZoneRef, { known }: Holdings, terms: Terms): (set: SetRef) => boolean {
  const { authority } = terms;
  const isGuarded = anyName(guardsOf(zone, terms).map(({ pattern }) => pattern));
  return (set) =>
    !!authority &&
    !isGuarded(set.name) &&
    authority.rightsIn(zone).decide(set, authority.ownerGroupOf(zone, set, known, true)).level === "Delete";
}

/**
 * Protected and reviewed names are safe from capture too. Unused ones are not safe from the zone's admins and the
 * operator, whom a pattern with an open end would otherwise bar from every delegation and wildcard.
 */
export const guardedNamesRule: Rule = (scene) => {
  const { zone, authority, captured } = scene;
  const guards = guardsOf(zone, scene).map((guard) => ({ ...guard, matches: nameMatcher(guard.pattern) }));
  const isAdmin = !authority || authority.rightsIn(zone).isAdmin;
  return (change): Finding | undefined => {
    if (guards.length === 0 || !changesAnswers(change)) return undefined;
    // The zone's own servers serve its protected names, whichever they are.
    if (isAdmin && change.type === "NS" && change.name === zone.name) return undefined;
    const hidden = captured.hiddenBy(change).map(({ name }) => name);
    for (const { pattern, matches, code, what, fix } of guards) {
      const samples = isAdmin || !captures(change) ? [] : captured.samplesFor(change, [pattern]);
      const shadowed =
        !isAdmin && namesBetween(change.name, zone.name).some(matches) ? captured.shadowedBy(change) : [];
      const target = [...hidden, ...shadowed, ...(samples ?? [])].find(matches);
      if (matches(change.name) || (samples && !target)) continue;
      return {
        ...finding(change, code, `decides what ${target ?? pattern} answers, which ${what}`, fix),
        target,
      };
    }
    return undefined;
  };
};

function namesBetween(name: Name, zone: Name): Name[] {
  const parent = parentOf(name);
  return parent && name !== zone && parent !== zone ? [parent, ...namesBetween(parent, zone)] : [];
}

function guardsOf(zone: ZoneRef, terms: Terms) {
  const guarded = bindingPolicies([zone], terms).flatMap(({ protectedNames = [] }) => protectedNames);
  const reviewed = (terms.profile.reviews && terms.serverPolicy?.reviewNames) || [];
  const protection = {
    code: "HighValueDomainError",
    what: "is protected by the policy",
    fix: "use another name",
  };
  const review = { code: "RecordRequiresManualReview", what: "requires manual review", fix: "send a batch" };
  return [
    ...[...new Set(guarded)].map((pattern) => ({ pattern, ...protection })),
    ...reviewed.map((pattern) => ({ pattern, ...review })),
  ];
}
