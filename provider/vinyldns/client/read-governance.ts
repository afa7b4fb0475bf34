import { randomUUID } from "node:crypto";
import { mapAll } from "../../base/concurrency";
import type { Run } from "../../core/service";
import { hasSettings, ruleKey, settingsOf, zoneKey, type ZoneRef } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import type { KnownGroup, KnownRule, KnownZone } from "../../model/known";
import { NOBODY } from "../../model/owner";
import { type Governance, sameFields } from "../../planner/governance";
import { type ApiDirectory, READS_AT_ONCE } from "./directory";

/**
 * The store's entries, with the server's values in those that the run owns. One that the server has lost is
 * left out, to be made again, unless the run drops it too and so is to clear its mark.
 */
export async function refresh(stored: Governance, run: Run, directory: ApiDirectory): Promise<Governance> {
  const { owner, declared } = run;
  const address = directory.api.endpoint.url;
  const marked = withState(stored, run, address);
  const drops = (isDeclared: boolean) => owner.kind !== "direct" && !isDeclared;
  const each = async <Item>(items: readonly Item[], read: (item: Item) => Promise<Item | undefined>) =>
    (await mapAll(items, READS_AT_ONCE, read)).filter((item) => item !== undefined);

  const groups = await each<KnownGroup>(marked.groups, async (entry) => {
    if (entry.owner !== owner.id) return entry;
    const { name } = entry.group;
    const group = await directory.group(name);
    if (group) return { ...entry, group };
    return drops(declared.groups.some((other) => other.group.name === name)) ? entry : undefined;
  });
  const zones = await each<KnownZone>(marked.zones, async (entry) => {
    if (entry.owner !== owner.id) return entry;
    const zone = await directory.zone(entry.zone);
    if (zone) return { ...entry, zone };
    if (drops(declared.zones.some((other) => zoneKey(other.zone) === zoneKey(entry.zone)))) return entry;
    return { ...entry, declaredBy: entry.declaredBy.filter((id) => id !== owner.id) };
  });
  const rules = await each<KnownRule>(marked.rules, async (entry) => {
    const name = zones.find(({ id }) => id === entry.zoneId)?.zone.name;
    if (entry.owner !== owner.id || !name) return entry;
    const key = ruleKey(entry.rule);
    const alike = (await directory.rules(name)).filter(({ rule }) => ruleKey(rule) === key);
    const { rule } = alike.find((other) => !sameFields(other.rule, entry.rule)) ?? alike[0] ?? {};
    if (rule) return { ...entry, rule };
    const isDeclared = declared.aclRules.some(
      (other) => other.zone.name === name && ruleKey(other.rule) === key,
    );
    return drops(isDeclared) ? entry : undefined;
  });
  // A server knows only its operator's declarations. Only a manifest that governs the zone can take the others for nobody's.
  const governed =
    owner.kind === "manifest"
      ? declared.zones.filter(({ zone, manageAcl }) => manageAcl ?? hasSettings(zone))
      : [];
  await mapAll(governed, READS_AT_ONCE, async ({ zone }) => {
    const known = zones.find((entry) => zoneKey(entry.zone) === zoneKey(zone));
    const zoneId = known?.id ?? randomUUID();
    const ours = [
      ...rules.filter((entry) => entry.zoneId === zoneId),
      ...declared.aclRules.filter((entry) => entry.zone.name === zone.name),
    ];
    const keys = new Set(ours.map(({ rule }) => ruleKey(rule)));
    const others = (await directory.rules(zone.name)).filter(
      ({ rule, wire }) => !wire.declared && keys.size < keys.add(ruleKey(rule)).size,
    );
    if (!known && others.length > 0) zones.push(unmarked(zoneId, zone, address));
    rules.push(...others.map(({ rule }) => ({ zoneId, rule, owner: NOBODY })));
  });
  return { groups, zones, rules };
}

function unmarked(id: string, { name, backend }: ZoneRef, address: string): KnownZone {
  return { id, zone: { name, backend }, location: { address }, owner: null, declaredBy: [] };
}

/** A resource that is being deleted owns what its state holds, even if the store is a new one. */
function withState(stored: Governance, { owner, declared, previous }: Run, address: string): Governance {
  if (
    owner.kind !== "resource" ||
    !previous ||
    declared.groups.length + declared.zones.length + declared.aclRules.length > 0
  )
    return stored;
  const [groups, zones, rules] = [[...stored.groups], [...stored.zones], [...stored.rules]];
  for (const { group } of previous.groups)
    if (!groups.some((other) => other.group.name === group.name)) groups.push({ group, owner: owner.id });
  for (const { zone } of previous.zones) {
    const index = zones.findIndex((other) => zoneKey(other.zone) === zoneKey(zone));
    const entry = zones[index];
    if (entry?.declaredBy.length === 0 && hasSettings(zone))
      zones[index] = { ...entry, zone, owner: owner.id, declaredBy: [owner.id] };
  }
  for (const { zone, rule } of previous.aclRules) {
    let entry = zones.find((other) => zoneKey(other.zone) === zoneKey(zone));
    if (!entry) zones.push((entry = unmarked(randomUUID(), zone, address)));
    const zoneId = entry.id;
    if (!rules.some((other) => other.zoneId === zoneId && ruleKey(other.rule) === ruleKey(rule)))
      rules.push({ zoneId, rule, owner: owner.id });
  }
  return { groups, zones, rules };
}

/** The change from what the server holds now, or nothing if it needs no write. */
export async function stillNeeded(
  change: GovernanceChange,
  directory: ApiDirectory,
): Promise<GovernanceChange | undefined> {
  const item = change.after ?? change.before;
  if (!item) return undefined;
  if (change.kind === "group") {
    const before = (await directory.group((change.after ?? change.before)?.name ?? "")) ?? null;
    return sameFields(before, change.after) ? undefined : { ...change, before };
  }
  if (change.kind === "aclRule") {
    const key = ruleKey((change.after ?? change.before) as KnownRule["rule"]);
    const alike = (await directory.rules(change.zone.name)).filter(({ rule }) => ruleKey(rule) === key);
    const other = alike.find(({ rule }) => !sameFields(rule, change.after));
    return other || (change.after && alike.length === 0)
      ? { ...change, before: other?.rule ?? null }
      : undefined;
  }
  // A zone that is declared without settings is only used.
  const zone = item as KnownZone["zone"];
  if (!hasSettings(zone)) return change.after && !(await directory.zoneNamed(zone.name)) ? change : undefined;
  const before = (await directory.zone(zone)) ?? null;
  const same =
    before && change.after ? sameFields(settingsOf(before), settingsOf(zone)) : before === change.after;
  return same ? undefined : { ...change, before };
}

export async function allStillNeeded(changes: readonly GovernanceChange[], directory: ApiDirectory) {
  const needed = await mapAll(changes, READS_AT_ONCE, (change) => stillNeeded(change, directory));
  return needed.filter((change) => change !== undefined);
}
