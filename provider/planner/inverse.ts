import { invert } from "../model/change";
import { ruleKey, settingsOf, zoneKey } from "../model/governance";
import type { GovernanceChange, IntendedChange } from "../model/history";
import { type Governance, sameFields } from "./governance";
import { type Changes, type PlannedChange, zonePlansOf } from "./plan";

/** The changes that undo these. */
export function inverseOf(changes: readonly IntendedChange[]): Changes {
  const sets = changes.filter((change) => change.kind === "recordSet");
  const zones = zonePlansOf(sets).map((plan) => ({ ...plan, changes: plan.changes.map(undoing) }));
  const governance = changes.flatMap((change) => (change.kind === "recordSet" ? [] : reversed(change)));
  return { governance, zones };
}

function undoing(change: PlannedChange): PlannedChange {
  const { former } = change;
  const { ownerGroup } = former ?? change;
  return { ...invert(change), ...(ownerGroup && { ownerGroup }), ...(former && { holder: former.owner }) };
}

export function reversed(change: GovernanceChange): GovernanceChange {
  const { kind, before, after } = change;
  const where = change.kind === "aclRule" && { zone: change.zone };
  return { kind, ...where, before: after, after: before } as GovernanceChange;
}

/** Whether the store still holds the `before` of one of `owner`'s changes, as that owner's or as nobody's. */
export function stillHolds(known: Governance, change: GovernanceChange, owner: string): boolean {
  if (change.kind === "group") {
    const name = (change.before ?? change.after)?.name;
    const entry = known.groups.find(({ group }) => group.name === name);
    return sameFields(entry?.group ?? null, change.before) && (entry?.owner || owner) === owner;
  }
  const ref = change.kind === "zone" ? (change.before ?? change.after) : change.zone;
  const home = known.zones.find(({ zone }) => ref && zoneKey(zone) === zoneKey(ref));
  if (change.kind === "zone") {
    const ours = home?.declaredBy.includes(owner) ? settingsOf(home.owner === owner ? home.zone : {}) : null;
    const governs = !home?.owner || home.owner === owner || sameFields(settingsOf(change.after ?? {}), {});
    return governs && sameFields(ours, change.before && settingsOf(change.before));
  }
  const wanted = change.before ?? change.after;
  const entry = known.rules.find(
    ({ zoneId, rule }) => zoneId === home?.id && wanted && ruleKey(rule) === ruleKey(wanted),
  );
  return sameFields(entry?.rule ?? null, change.before) && (entry?.owner || owner) === owner;
}
