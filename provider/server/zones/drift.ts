import { SetMap } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { sameSet } from "../../model/equivalence";
import { zoneKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { type Directory, reading } from "../directory";
import { describeOwner } from "../owner-notice";
import { visible } from "./access";

const CHANGES_READ = 1000;

/** A declared set as its owner left it. */
interface AppliedSet extends Omit<SetChange, "after"> {
  readonly owner: string;
  readonly ownerGroup?: string;
}

/** The declared sets, of those that the caller may read, whose copy (`after`) is no longer what their owner applied. */
export const listStrayedSets = reading(async (directory, id: string) => {
  const known = visible(directory, directory.zone(id));
  const rights = directory.authority.rightsIn(known.zone);
  const applied = [...(await changedSinceApply(directory, known))];
  const copy = await directory.store.sets(
    id,
    applied.map(({ name }) => name),
  );
  return applied.flatMap((set) => {
    const after = copy.get(set) ?? null;
    const mayRead = [set, after ?? set].every(
      ({ ownerGroup }) => rights.decide(set, ownerGroup ?? null).level !== "NoAccess",
    );
    const isDeclared = after ? after.owner === set.owner : known.declaredBy.some(Boolean);
    return mayRead && isDeclared && !sameSet(set.before, after)
      ? { ...set, after, owner: describeOwner(set.owner) }
      : [];
  });
});

/** What `watch` last found in the zone, for each owner who has it watched. */
export async function watchesOf({ store }: Directory, { zone, declaredBy }: KnownZone) {
  const states = [...(await store.watches())];
  return declaredBy.flatMap((owner) =>
    states
      .filter(([key]) => `${key} `.startsWith(`${owner} `))
      .flatMap(([, { zones }]) => zones?.[zoneKey(zone)] ?? [])
      .sort((a, b) => b.readAt - a.readAt)
      .slice(0, 1)
      .map((watched) => ({ ...watched, owner })),
  );
}

/** When the owner last changed anything in the zone, as `Date.now()` counts. */
export async function lastApply({ store }: Directory, { zone }: KnownZone, owner: string): Promise<number> {
  const [last] = (await store.history({ zones: [zone.name], appliedBy: owner, limit: 1 })).entries;
  return last ? Date.parse(last.batch.createdAt) : 0;
}

/** The store keeps no declarations, so what was applied is what the first change since then has replaced. */
async function changedSinceApply(directory: Directory, known: KnownZone): Promise<SetMap<AppliedSet>> {
  const { name: apex, backend } = known.zone;
  const { entries } = await directory.store.history({ zones: [apex], strayed: true, limit: CHANGES_READ });
  const clean = (await watchesOf(directory, known)).filter(({ drifted, failed }) => drifted === 0 && !failed);
  const settled = new Map<string, number>();
  const applied = new SetMap<AppliedSet>();
  // The newest come first, and older ones replace them.
  for (const { batch, change } of entries) {
    if (change.kind !== "recordSet" || change.status !== "Complete" || change.zone.backend !== backend)
      continue;
    const { name, type, before, former: { owner, ownerGroup } = {} } = change;
    if (!owner) continue;
    const watched = clean.find((watch) => watch.owner === owner)?.readAt ?? 0;
    if (!settled.has(owner)) settled.set(owner, Math.max(await lastApply(directory, known, owner), watched));
    if (Date.parse(batch.createdAt) > (settled.get(owner) ?? 0))
      applied.put({ name, type, before, owner, ownerGroup });
  }
  return applied;
}
