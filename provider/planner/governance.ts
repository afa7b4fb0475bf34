import type { Place, Problem } from "../base/problems";
import { describeRule } from "../model/access/rights";
import type { Change } from "../model/change";
import type { Declarations } from "../model/declarations";
import {
  type AclRule,
  byZone,
  type Group,
  hasSettings,
  type Mirror,
  refOf,
  ruleKey,
  settingsOf,
  type Zone,
  zoneKey,
  type ZoneRef,
} from "../model/governance";
import type { GovernanceChange } from "../model/history";
import type { KnownGroup, KnownRule, KnownZone } from "../model/known";
import { type ClaimTimes, mayHold, NOBODY, outranks, type Owner } from "../model/owner";
import { ownedByAnother, takenOver } from "./ownership";

/** What the store holds besides record sets. Its zones go by the backend names of this run. */
export interface Governance {
  readonly groups: readonly KnownGroup[];
  readonly zones: readonly KnownZone[];
  readonly rules: readonly KnownRule[];
  /** The mirrors that the run reaches, which the store may lack. */
  readonly mirrors?: readonly Mirror[];
  /** Of their owners, where a resource holds some of them. */
  readonly claimTimes?: ClaimTimes;
}

export interface GovernanceFacts {
  readonly owner: Owner;
  readonly declared: Declarations;
  readonly previous?: Declarations;
  readonly known: Governance;
}

export interface GovernancePlan {
  readonly changes: GovernanceChange[];
  readonly problems: Problem[];
  readonly warnings: Problem[];
}

/** The changes that take the store's groups, zones and rules to the declared ones. */
export function planGovernance(facts: GovernanceFacts): GovernancePlan {
  const parts = [
    planGroups(facts),
    planZones(facts),
    planRules(facts),
    { changes: strayRules(facts).removals, problems: [], warnings: [] },
  ];
  return {
    changes: parts.flatMap(({ changes }) => changes),
    problems: parts.flatMap(({ problems }) => problems),
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

/** What was set through the API in the declared zones, and so gives rights that no owner has declared. */
export function strayRules({ owner, declared, known }: GovernanceFacts): {
  removals: GovernanceChange[];
  warnings: Problem[];
} {
  const [removals, warnings]: [GovernanceChange[], Problem[]] = [[], []];
  // In a preview, a resource's zone only comes along with it.
  if (owner.kind === "resource" && declared.aclRules.length + declared.records.length > 0)
    return { removals, warnings };
  const kept = new Set(declared.aclRules.map(({ zone, rule }) => zoneKey(zone) + ruleKey(rule)));
  const entries = byZone(known.zones);
  const unowned = known.rules.filter((rule) => rule.owner === NOBODY);
  for (const { zone, manageAcl, place } of declared.zones) {
    const { name } = zone;
    const entry = entries.get(zoneKey(zone));
    const strays = unowned.filter(
      ({ zoneId, rule }) => zoneId === entry?.id && !kept.has(zoneKey(zone) + ruleKey(rule)),
    );
    const warn = (message: string, fix: string) =>
      warnings.push({ code: "UndeclaredRights", message, fix, place });
    if (manageAcl === "all") {
      for (const { rule } of strays)
        removals.push({ kind: "aclRule", zone: refOf(zone), before: rule, after: null });
    } else if (strays.length > 0) {
      const rules = strays.map(({ rule }) => describeRule(rule)).join("; ");
      warn(
        `${name} has ACL rules that no owner declares: ${rules}`,
        "declare them, or remove them with manageAcl: all",
      );
    }
    if (entry?.owner === NOBODY && !hasSettings(zone))
      warn(
        `no owner declares that ${entry.zone.adminGroup} administers ${name}`,
        "declare the zone's adminGroup",
      );
  }
  return { removals, warnings };
}

export function hasSeen({ groups, zones, rules }: Governance, { id }: Owner): boolean {
  return (
    zones.some(({ declaredBy }) => declaredBy.includes(id)) ||
    [...groups, ...rules].some(({ owner }) => owner === id)
  );
}

type Held = Pick<Entry, "place" | "owner">;

function planGroups(facts: GovernanceFacts): GovernancePlan {
  const { declared, previous, known } = facts;
  const entry = ({ group: value, ...held }: Held & { group: Group }) => ({
    ...held,
    key: value.name,
    label: `the group ${value.name}`,
    value,
  });
  const lists = [declared, previous, known].map((source) => source?.groups.map(entry));
  return reconcile(facts, lists, (sides) => ({ kind: "group", ...sides }));
}

function planRules(facts: GovernanceFacts): GovernancePlan {
  const { declared, previous, known } = facts;
  const entry = ({ zone, rule, ...held }: Held & { zone: ZoneRef; rule: AclRule }) => ({
    ...held,
    zone: refOf(zone),
    key: zoneKey(zone) + ruleKey(rule),
    label: `the rule for ${rule.group ?? rule.user ?? "everyone"} in ${zone.name}`,
    value: rule,
  });
  const zones = new Map(known.zones.map(({ id, zone }) => [id, zone]));
  const stored = known.rules.flatMap(({ zoneId, ...rest }) => {
    const zone = zones.get(zoneId);
    return zone ? entry({ zone, ...rest }) : [];
  });
  const lists = [declared.aclRules.map(entry), previous?.aclRules.map(entry), stored];
  return reconcile(facts, lists, (sides, { zone }) => ({ kind: "aclRule", zone, ...sides }));
}

interface Entry {
  readonly key: string;
  readonly label: string;
  readonly value: object;
  readonly place?: Place;
  readonly owner?: string;
}

function reconcile<Item extends Entry>(
  facts: GovernanceFacts,
  [declared = [], previous = [], known = []]: readonly (readonly Item[] | undefined)[],
  toChange: (sides: Change<Item["value"]>, item: Item) => GovernanceChange,
): GovernancePlan {
  const plan: GovernancePlan = { changes: [], problems: [], warnings: [] };
  const { owner } = facts;
  const leftOver = new Map(known.map((item) => [item.key, item]));
  const isHeld = (item: Item) => previous.some(({ key }) => key === item.key);
  for (const item of declared) {
    const stored = leftOver.get(item.key);
    leftOver.delete(item.key);
    if (stored?.owner !== undefined && !mayHold(owner, stored.owner)) {
      if (!isHeld(item) || !isOutranked(stored.owner, facts)) {
        plan.problems.push({ ...ownedByAnother(item.label, stored.owner), place: item.place });
        continue;
      }
      plan.warnings.push(takenOver(item.label, stored.owner));
    }
    if (stored?.owner !== owner.id || !sameFields(stored.value, item.value))
      plan.changes.push(toChange({ before: stored?.value ?? null, after: item.value }, item));
  }
  for (const item of leftOver.values()) {
    const holder = item.owner ?? NOBODY;
    if (owner.kind !== "manifest" && !isHeld(item)) continue;
    if (holder === owner.id || isOutranked(holder, facts))
      plan.changes.push(toChange({ before: item.value, after: null }, item));
    else if (owner.kind === "resource")
      plan.warnings.push({
        code: "LeftInStore",
        message: `${item.label} stays, since ${holder || "the API"} has it`,
      });
  }
  return plan;
}

function isOutranked(holder: string, { owner, known }: GovernanceFacts): boolean {
  return owner.kind === "resource" && outranks(owner, holder, known.claimTimes ?? new Map());
}

function planZones(facts: GovernanceFacts): GovernancePlan {
  const { owner, declared, previous, known } = facts;
  const plan: GovernancePlan = { changes: [], problems: [], warnings: [] };
  const stored = byZone(known.zones);
  const asDeclaredBefore = ({ zone, owner: holder }: KnownZone): Zone =>
    holder === owner.id ? zone : refOf(zone);

  for (const { zone, place } of declared.zones) {
    const entry = stored.get(zoneKey(zone));
    const before = entry?.declaredBy.includes(owner.id) ? asDeclaredBefore(entry) : null;
    const rival = entry?.owner && hasSettings(zone) && !mayHold(owner, entry.owner) ? entry.owner : undefined;
    const outranked =
      rival && previous?.zones.some((held) => hasSettings(held.zone)) && isOutranked(rival, facts);
    if (outranked) plan.warnings.push(takenOver(`the zone ${zone.name}`, rival));
    if (rival && !outranked) {
      const fix = zone.mirrorOf
        ? "leave out mirrors here; the records reach that mirror all the same"
        : "leave out email, adminGroup and shared here; the zone's records can still be declared";
      plan.problems.push({ ...ownedByAnother(`the zone ${zone.name}`, rival), fix, place });
    } else if (!before || !sameFields(settingsOf(before), settingsOf(zone))) {
      plan.changes.push({ kind: "zone", before, after: zone });
    }
  }

  const kept = new Set(declared.zones.map(({ zone }) => zoneKey(zone)));
  const dropped = new Map(previous?.zones.map(({ zone }) => [zoneKey(zone), zone]));
  for (const [key, entry] of stored) {
    if (!entry.declaredBy.includes(owner.id)) dropped.delete(key);
    else if (owner.kind === "manifest" || dropped.has(key)) dropped.set(key, asDeclaredBefore(entry));
  }
  for (const [key, before] of dropped)
    if (!kept.has(key)) plan.changes.push({ kind: "zone", before, after: null });
  return plan;
}

/** Equality of plain data, where a field that is undefined is as good as absent. */
export function sameFields(a: object | null, b: object | null): boolean {
  return fieldsKey(a) === fieldsKey(b);
}

/** The same text for all data with the same fields. */
export function fieldsKey(data: object | null): string {
  const sortFields = (_: string, value: unknown) =>
    value?.constructor?.name === "Object" ? Object.fromEntries(Object.entries(value).sort()) : value;
  return JSON.stringify(data, sortFields);
}
