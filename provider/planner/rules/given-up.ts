import type { Problem } from "../../base/problems";
import { SetMap } from "../../dns/record-set";
import type { Declarations } from "../../model/declarations";
import { byZone, zoneKey } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import { describeSet } from "../../model/validation";
import type { Authority } from "../authority";
import type { Governance } from "../governance";
import type { ZonePlan } from "../plan";

// A manifest may be the next trusted one. What it stops declaring is then forgotten, though its plan shows no delete.

/** The groups that a manifest drops, and that the store lacks. */
export function droppedGroups(
  declared: Declarations,
  previous: Declarations,
  known: Governance,
): GovernanceChange[] {
  const accounted = new Set([...declared.groups, ...known.groups].map(({ group }) => group.name));
  return previous.groups
    .filter(({ group }) => !accounted.has(group.name))
    .map(({ group }) => ({ kind: "group", before: group, after: null }));
}

/** A set that is ignored in place of being deleted loses its owner group, and could come back as anyone's. */
export function givenUpDenials(
  declared: Declarations,
  previous: Declarations,
  plans: readonly ZonePlan[],
  authority: Authority,
): Problem[] {
  const [now, before] = [byZone(declared.records), byZone(previous.records)];
  return plans.flatMap(({ zone, changes }) => {
    const key = zoneKey(zone);
    const changed = new SetMap(changes);
    const gone = [...(before.get(key)?.sets ?? [])].filter(
      (set) => !now.get(key)?.sets.has(set) && !changed.has(set),
    );
    return gone.flatMap((set) => {
      const holder = authority.zone(zone)?.trustedSets?.get(set)?.ownerGroup;
      if (authority.rightsIn(zone).mayTakeFrom(holder)) return [];
      const message = `${authority.actor.user} may not take ${describeSet(set)} from its owner group, ${holder}`;
      return { code: "NotAMemberOfOwnerGroup", message, fix: "keep declaring it" };
    });
  });
}
