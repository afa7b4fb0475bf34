import { loadBackend } from "../backends/registry";
import { throwIfAny, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { SetMap, type SetRef } from "../dns/record-set";
import { chooseBackend } from "../model/backend-config";
import { placeSet, type SetQuestion } from "../model/edit";
import { sameData } from "../model/equivalence";
import { isMirror, refOf, zoneKey, type ZoneRef } from "../model/governance";
import type { HistoryFilter, HistoryPage } from "../model/history";
import type { KnownSet } from "../model/owner";
import { describeSet } from "../model/validation";
import { accessTo } from "../planner/access";
import { Authority } from "../planner/authority";
import { conceal } from "../planner/check-records";
import { zoneOf } from "../planner/plan";
import type { Context } from "./context";
import { directRun, knownSets, load, locatedIn } from "./load";
import { locatorFor } from "./locate";
import type { Access } from "./service";

/** A zone's live sets, without those that the actor may not read. Asking for one of those is an error. */
export async function readRecords(
  zone: ZoneRef,
  refs: readonly SetRef[] | undefined,
  context: Context,
): Promise<SetMap> {
  const found = context.actor && (await load(directRun("edit", [zone]), context));
  const located = found ? locatedIn(found, zone) : await (await locatorFor(context, zone.name)).find(zone);
  const live = await located.use((backend) => (refs ? backend.readSets(refs) : backend.readZone()));
  const { authority } = found ?? {};
  if (!found || !authority) return live;

  const known = await knownSets(
    located,
    found,
    refs?.map(({ name }) => name),
  );
  const rights = authority.rightsIn(zone);
  const readable = (set: SetRef) =>
    rights.decide(set, authority.ownerGroupOf(zone, set, known, live.has(set))).level !== "NoAccess";
  throwIfAny(
    (refs ?? [])
      .filter((set) => live.has(set) && !readable(set) && !(set.type === "SOA" && set.name === zone.name))
      .map((set) => ({
        code: "UserIsNotAuthorizedError",
        message: `${authority.actor.user} may not read ${describeSet(set)}`,
        fix: "ask the zone's admins for Read",
      })),
  );
  return new SetMap([...live].filter(readable));
}

/** The history, without the data of sets that the actor may not read, and without others' groups and private zones. */
export async function history(filter: HistoryFilter, context: Context): Promise<HistoryPage> {
  const page = await context.store.history(filter);
  if (!context.actor) return page;
  const { user } = context.actor;
  const authority = await authorityFor(user, context);
  const entries = page.entries.flatMap(({ batch, change }) => {
    if (change.kind === "group") {
      const group = authority.groups.get((change.after ?? change.before)?.name ?? "");
      return group?.members.includes(user) ? { batch, change } : [];
    }
    if (!authority.sees(change.kind === "zone" ? (zoneOf(change) as ZoneRef) : change.zone)) return [];
    if (change.kind !== "recordSet") return { batch, change };
    const { zone, before, after, ownerGroup, former = change } = change;
    const mayRead = (group?: string) =>
      authority.rightsIn(zone).decide(change, group ?? null).level !== "NoAccess";
    const keepsData = !before || (after && sameData(before, after));
    return {
      batch,
      change: mayRead(ownerGroup) && (keepsData || mayRead(former.ownerGroup)) ? change : conceal(change),
    };
  });
  return { ...page, entries };
}

export async function access(user: string, question: SetQuestion, context: Context): Promise<Access> {
  const authority = await authorityFor(user, context);
  const zones = [...authority.zones.values()].flatMap(({ zone }) => (isMirror(zone) ? [] : refOf(zone)));
  const { zone, name, type } = placeSet(question, zones);
  const entry = (await context.store.zones([zone.name])).find((view) => view.zone.backend === zone.backend);
  const known = entry ? await context.store.sets(entry.id, [name]) : new SetMap<KnownSet>();
  const policies = [context.policy ?? {}];
  return { zone, name, type, ...accessTo(zone, { name, type }, known, { authority, policies }) };
}

async function authorityFor(user: string, { store, trusted, actor }: Context): Promise<Authority> {
  const [groups, zones, rules] = await Promise.all([store.groups(), store.zones(), store.rules()]);
  // A trusted zone hides the store's views of it, which other owners may know under other backend names.
  const vouchedFor = new Set(trusted?.declared.zones.map(({ zone }) => zone.name));
  const keys = new Set(trusted?.declared.zones.map(({ zone }) => zoneKey(zone)));
  const others = zones.filter(({ zone }) => !vouchedFor.has(zone.name) || keys.has(zoneKey(zone)));
  return new Authority(actor?.user === user ? actor : { user }, { groups, zones: others, rules }, trusted);
}

export async function zoneNames(backend: string, context: Context): Promise<Name[]> {
  const configured = context.backends.get(chooseBackend(backend, context));
  const list = configured && (await loadBackend(configured)).zoneNames;
  if (list) return list();
  throw new UserError({
    code: "CannotListZones",
    message: `the backend ${backend} cannot tell which zones it has`,
    fix: "import each by its name, or give the server's named.conf to --from",
  });
}
