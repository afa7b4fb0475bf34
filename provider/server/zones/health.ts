import { SetMap, type SetRef } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { sameSet } from "../../model/equivalence";
import { zoneKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { NOBODY } from "../../model/owner";
import { denialOf } from "../denial";
import { type Directory, reading } from "../directory";
import { describeOwner } from "../owner-notice";
import { RECORD_CHANGES } from "../records/changes";
import { isHidden } from "../records/show";
import { canSeeChanges, visible } from "./access";
import { ZONE_CHANGES } from "./changes";
import { SCHEDULES, ZONE_NOTES } from "./documents";
import { checkSync } from "./sync";

/** How far back the logs are read, so that a busy zone's page is as quick as a quiet one's. */
const ZONE_CHANGES_READ = 100;
const RECORD_CHANGES_READ = 1000;
const MOST_FAILURES = 20;

/** How the last syncs went, and what `watch` last found. */
export const getZoneHealth = reading(async (directory, id: string) => {
  const { store } = directory;
  const known = visible(directory, directory.zone(id));
  const latestSync = (await store.document(ZONE_NOTES, id))?.latestSync;
  const changes = await store.documents(ZONE_CHANGES, { parent: id, limit: ZONE_CHANGES_READ });
  const failed = changes.find(({ body }) => body.status === "Failed")?.body;
  return {
    latestSync,
    nextSync: (await store.document(SCHEDULES, id))?.due,
    syncDenial: await denialOf(() => checkSync(directory, id)),
    failedSync: failed && {
      time: failed.created,
      cause: canSeeChanges(directory, known) ? failed.systemMessage : undefined,
      isMended: latestSync !== undefined && latestSync > failed.created,
    },
    watches: (await watchesOf(directory, known)).map(({ owner, readAt, drifted, failed = false }) => ({
      owner: describeOwner(owner),
      time: new Date(readAt).toISOString(),
      ...{ drifted, failed },
    })),
  };
});

/** The failures among the zone's latest record changes, but for those of sets that the caller may not read. */
export const listFailedRecordChanges = reading(async (directory, id: string) => {
  visible(directory, directory.zone(id));
  const latest = await directory.store.documents(RECORD_CHANGES, { parent: id, limit: RECORD_CHANGES_READ });
  return latest
    .map(({ body }) => body)
    .filter((change) => change.status === "Failed" && !isHidden(directory, change))
    .slice(0, MOST_FAILURES)
    .map(({ id, created, userName, changeType, systemMessage, recordSet: { name, type } }) => {
      return { id, created, userName, changeType, name, type, cause: systemMessage };
    });
});

/** A declared set that someone else has changed. `before` is what its owner left, and `after` the store's copy. */
export interface StrayedSet extends SetChange {
  readonly owner: string;
}

/** The declared sets, of those that the caller may read, that have changed since their owners last wrote to the zone. */
export const listStrayedSets = reading(async (directory, id: string): Promise<StrayedSet[]> => {
  const { store, authority } = directory;
  const known = visible(directory, directory.zone(id));
  const { zone } = known;
  const filter = { zones: [zone.name], kind: "recordSet" } as const;
  const { entries } = await store.history({
    ...filter,
    owner: NOBODY,
    ofOwnedSets: true,
    limit: RECORD_CHANGES_READ,
  });
  const settled = new Map<string, number>();
  const applied = new SetMap<SetRef & Pick<StrayedSet, "before" | "owner"> & { ownerGroup?: string }>();
  // The newest come first, so the last one to be put is the first since the owner's apply.
  for (const { batch, change } of entries) {
    if (change.kind !== "recordSet" || change.status !== "Complete" || change.zone.backend !== zone.backend)
      continue;
    const { name, type, before, former: { owner, ownerGroup } = {} } = change;
    if (!owner) continue;
    if (!settled.has(owner)) settled.set(owner, await settledAt(directory, known, owner));
    if (Date.parse(batch.createdAt) > (settled.get(owner) ?? 0))
      applied.put({ name, type, before, owner, ownerGroup });
  }
  const copy = await store.sets(
    id,
    Array.from(applied, ({ name }) => name),
  );
  return [...applied].flatMap(({ ownerGroup, ...set }) => {
    const after = copy.get(set) ?? null;
    const mayRead = [ownerGroup, (after ?? { ownerGroup }).ownerGroup].every(
      (group) => authority.rightsIn(zone).decide(set, group ?? null).level !== "NoAccess",
    );
    const isGivenUp = after ? after.owner !== set.owner : known.declaredBy.length === 0;
    return mayRead && !isGivenUp && !sameSet(set.before, after)
      ? { ...set, after, owner: describeOwner(set.owner) }
      : [];
  });
});

/** When the zone last matched the owner's declarations: at their last apply, or when `watch` found no drift. */
async function settledAt(directory: Directory, known: KnownZone, owner: string): Promise<number> {
  const { entries } = await directory.store.history({
    zones: [known.zone.name],
    owner,
    kind: "recordSet",
    limit: 1,
  });
  const applies = entries.filter(({ batch }) => batch.origin === "apply" && batch.status === "Complete");
  const clean = (await watchesOf(directory, known)).filter(
    (watch) => watch.owner === owner && watch.drifted === 0 && !watch.failed,
  );
  return Math.max(
    0,
    ...applies.map(({ batch }) => Date.parse(batch.createdAt)),
    ...clean.map(({ readAt }) => readAt),
  );
}

async function watchesOf({ store }: Directory, { zone, declaredBy }: KnownZone) {
  const watches = [];
  for (const owner of declaredBy) {
    const watched = (await store.watch(owner)).zones?.[zoneKey(zone)];
    if (watched) watches.push({ ...watched, owner });
  }
  return watches;
}
