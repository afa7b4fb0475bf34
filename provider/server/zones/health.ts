import { denialOf } from "../denial";
import { reading } from "../directory";
import { describeOwner } from "../owner-notice";
import { RECORD_CHANGES } from "../records/changes";
import { isHidden } from "../records/show";
import { canSeeChanges, visible } from "./access";
import { ZONE_CHANGES } from "./changes";
import { SCHEDULES, ZONE_NOTES } from "./documents";
import { lastApply, watchesOf } from "./drift";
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
  const failure = changes.find(({ body }) => body.status === "Failed")?.body;
  const watches = [];
  for (const { owner, readAt, drifted, failed = false } of await watchesOf(directory, known)) {
    const isMended = (drifted > 0 || failed) && (await lastApply(directory, known, owner)) > readAt;
    watches.push({
      owner: describeOwner(owner),
      time: new Date(readAt).toISOString(),
      drifted,
      failed,
      isMended,
    });
  }
  return {
    latestSync,
    nextSync: (await store.document(SCHEDULES, id))?.due,
    syncDenial: await denialOf(() => checkSync(directory, id)),
    failedSync: failure && {
      time: failure.created,
      cause: canSeeChanges(directory, known) ? failure.systemMessage : undefined,
      isMended: latestSync !== undefined && latestSync > failure.created,
    },
    watches,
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
