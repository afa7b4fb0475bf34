import { matchesGlob } from "../../base/glob";
import type { Problem } from "../../base/problems";
import { isWithin, labelsOf, type Name, relativeName } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { SetRef } from "../../dns/record-set";
import { parseType } from "../../dns/record-type";
import { isReverse } from "../../dns/reverse";
import { addsData, type SetChange } from "../../model/change";
import { type Finding, finding } from "../../model/finding";
import type { ZoneRef } from "../../model/governance";
import { anyName, type Policy } from "../../model/policy";
import type { Profile } from "./profiles";
import type { Rule, Scene, Terms } from "./rule";

const DOTTED_TYPES = ["SRV", "TXT", "NAPTR", "PTR"];

/** A run's own policies bind it, and a checked run is bound by those that the zones had before it too. */
export function bindingPolicies(
  zones: readonly ZoneRef[],
  { policies, authority }: Pick<Terms, "policies" | "authority">,
): Policy[] {
  const stored = zones.flatMap((zone) => authority?.zone(zone)?.policy ?? []);
  return [...new Set([...policies, ...stored])];
}

export function batchSizeProblem(size: number, policies: readonly Policy[]): (Problem & { limit: number })[] {
  const limit = policies.reduce((least, { maxBatchSize = least }) => Math.min(least, maxBatchSize), Infinity);
  if (size <= limit) return [];
  const message = `the batch has ${size} changes, and the policy allows ${limit}`;
  return [{ code: "ChangeLimitExceeded", message, fix: "apply fewer at a time", limit }];
}

/** The policy judges only what changes, so that it can be brought in over zones that break it. */
export const policyRule: Rule = (scene) => {
  const judges = bindingPolicies([scene.zone], scene)
    .filter((policy) => Object.keys(policy).length > 0)
    .map((policy) => {
      const [byName, strangers] = [nameBreaches(policy, scene.profile), unapprovedServers(policy)];
      return (change: SetChange) => {
        const adds = addsData(change);
        const [breach] = byName(change, adds, change.after?.ttl);
        if (breach || !adds) return breach ? [breach] : [];
        const dotted = policy.dottedNames === false && dottedName(change, policy, scene);
        return dotted ? [dotted] : strangers(change);
      };
    });
  return (change) => {
    for (const judge of judges) {
      const breaches = judge(change);
      if (breaches.length > 0) return breaches;
    }
    return undefined;
  };
};

/** The part of a policy that needs no zone. */
export function nameBreaches(policy: Policy, profile: Profile) {
  const { minTtl = 0 } = policy;
  const isProtected = anyName(policy.protectedNames);
  const reverseTypes = policy.reverseZoneTypes?.map(parseType);
  return (set: SetRef, adds: boolean, ttl = minTtl): Finding[] => {
    const breaches: Finding[] = [];
    if (isProtected(set.name)) {
      const fix = "take it out of protectedNames first";
      breaches.push(finding(set, "HighValueDomainError", "is protected by the policy", fix));
    }
    if (adds && ttl < minTtl) {
      const fix = `use at least ${minTtl}, the policy's minTtl`;
      breaches.push({ ...finding(set, "InvalidTTL", `has a TTL of ${ttl}`, fix), limit: minTtl });
    }
    const barred = reverseTypes && !reverseTypes.includes(set.type) && isReverse(set.name);
    if (barred && (adds || profile.refusesBarredDeletes)) {
      const fix = `use one of ${reverseTypes.join(", ")}`;
      breaches.push(finding(set, "RecordInReverseZoneError", "is in a reverse zone", fix));
    }
    return breaches;
  };
}

export function unapprovedServers({ approvedNameServers }: Policy): (change: SetChange) => Finding[] {
  const isApproved = anyName(approvedNameServers);
  return (change) => {
    const { type, before, after } = change;
    if (type !== "NS" || !after || !approvedNameServers) return [];
    const present = before ? targetsOf(before) : [];
    const fix = "use one of the policy's approvedNameServers";
    return targetsOf(after)
      .filter((target) => !present.includes(target) && !isApproved(target))
      .map((target) => ({ ...finding(change, "NotApprovedNSError", `names ${target}`, fix), target }));
  };
}

function dottedName(change: SetChange, policy: Policy, scene: Scene): Finding | undefined {
  const { name, type, before } = change;
  const { zone, authority, profile, serverPolicy } = scene;
  const dots = labelsOf(name).length - labelsOf(zone.name).length - 1;
  if (dots < 1 || before || isReverse(zone.name)) return undefined;
  if (DOTTED_TYPES.includes(type) && !(profile.countsServiceDots && servesDottedHost(change, zone.name)))
    return undefined;

  const fix = "use one label, or a zone of its own";
  const breach = finding(change, "DottedNameError", `has several labels below ${zone.name}`, fix);
  const grants = [...(policy.dottedHosts ?? []), ...(serverPolicy?.dottedHosts ?? [])].filter(
    (grant) => grant.dots > 0 && matchesGlob(zone.name, grant.zone.toLowerCase().replace(/\.?$/, ".")),
  );
  if (!authority || grants.length === 0) return breach;
  const granted = grants.filter(
    ({ users = [], groups = [], types }) =>
      types.map(parseType).includes(type) &&
      (users.includes(authority.actor.user) || groups.some((group) => authority.isIn(group))),
  );
  const limit = Math.max(0, ...granted.map((grant) => grant.dots));
  if (dots > limit) return { ...breach, limit };
  // A server answers from the more specific zone, so the set would never be seen.
  const child = [...authority.zones.values()].find(
    ({ zone: other }) =>
      other.backend === zone.backend && other.name.length > zone.name.length && isWithin(name, other.name),
  )?.zone.name;
  return child && type !== "NS" && type !== "DS"
    ? { ...breach, fix: `put it in ${child}`, target: child }
    : undefined;
}

function servesDottedHost({ name, type }: SetRef, zone: Name): boolean {
  const host = relativeName(name, zone).replace(/^(?:_[^.]*\.)+/, "");
  return (type === "SRV" || type === "NAPTR") && host.includes(".");
}
