import type { SetMap, SetRef } from "../dns/record-set";
import { allows, type Decision } from "../model/access/rights";
import type { ZoneRef } from "../model/governance";
import type { KnownSet } from "../model/owner";
import { anyName, type Policy } from "../model/policy";
import type { Authority } from "./authority";
import { bindingPolicies } from "./rules/policy";

/** What a user may do to a set, as `dnsform access` tells it through any door. */
export function accessTo(
  zone: ZoneRef,
  set: SetRef,
  known: SetMap<KnownSet>,
  { authority, policies }: { authority: Authority; policies: readonly Policy[] },
): Decision {
  const decision = authority.rightsIn(zone).decide(set, authority.ownerGroupOf(zone, set, known, false));
  const guarded = bindingPolicies([zone], { authority, policies }).some(({ protectedNames }) =>
    anyName(protectedNames)(set.name),
  );
  return guarded && allows(decision.level, "Write")
    ? { level: "Read", reason: "the policy protects the name" }
    : decision;
}
