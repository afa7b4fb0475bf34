import { randomUUID } from "node:crypto";
import type { RecordSet } from "../../dns/record-set";
import type { Collection, ServerWriter } from "../../store/server-store";
import type { Directory } from "../directory";
import type { QueuedChange } from "../queue/jobs";
import { recordSetId } from "./ids";
import { SET_DETAILS, type SetView, type Transfer, viewSet } from "./view";

export interface RecordChange {
  readonly id: string;
  readonly changeType: "Create" | "Update" | "Delete";
  readonly status: "Pending" | "Complete" | "Failed";
  /** The set as the change leaves it, or the one that it deletes. */
  readonly recordSet: SetView;
  /** The set before. */
  readonly updates?: SetView;
  readonly userId: string;
  readonly userName: string;
  readonly created: string;
  readonly systemMessage?: string;
  readonly singleBatchChangeIds: readonly string[];
}

export const RECORD_CHANGES: Collection<RecordChange> = {
  kind: "recordChange",
  keysOf: ({ id, recordSet }) => ({ id, parent: recordSet.zoneId }),
};

interface Circumstances {
  /** The job that carries the edit. Until it is done, the set takes no single change. */
  readonly jobId: string;
  /** The change's own, if it is not to be a new one. */
  readonly id?: string;
  /** A new set's relative name as it was typed. */
  readonly spelling?: string;
  readonly transfer?: Transfer;
  readonly singleBatchChangeIds?: readonly string[];
}

/** Logs an edit as a pending change by the directory's caller. Call it in the transaction that puts the job. */
export async function logRecordChange(
  writer: ServerWriter,
  directory: Directory,
  edit: QueuedChange,
  { jobId, id = randomUUID(), spelling, transfer, singleBatchChangeIds = [] }: Circumstances,
): Promise<RecordChange> {
  const { zoneId, before, after } = edit;
  const zone = directory.zone(zoneId);
  const setId = recordSetId(zoneId, edit);
  const created = new Date().toISOString();
  const details = before ? await writer.document(SET_DETAILS, setId) : { spelling, created };
  const stored = before ? (await writer.sets(zoneId, [edit.name])).get(edit) : undefined;
  const updates = before
    ? viewSet(zone, before, directory.groupNamed(stored?.ownerGroup)?.id, details)
    : undefined;
  const change: RecordChange = {
    id,
    changeType: !before ? "Create" : after ? "Update" : "Delete",
    status: "Pending",
    recordSet: viewSet(
      zone,
      (after ?? before) as RecordSet,
      after ? edit.ownerGroupId : updates?.ownerGroupId,
      {
        ...details,
        updated: before ? created : undefined,
        transfer: transfer ?? updates?.transfer,
      },
    ),
    updates,
    userId: directory.caller.id,
    userName: directory.caller.userName,
    created,
    singleBatchChangeIds,
  };
  await writer.putDocument(RECORD_CHANGES, change);
  await writer.putDocument(SET_DETAILS, { ...details, id: setId, zoneId, jobId });
  return change;
}

/** Marks a logged change as complete, or as failed if a `failure` says why. */
export async function closeRecordChange(
  writer: ServerWriter,
  id: string,
  failure?: string,
): Promise<RecordChange | undefined> {
  const pending = await writer.document(RECORD_CHANGES, id);
  if (!pending) return undefined;
  const failed = failure !== undefined;
  const change: RecordChange = { ...pending, status: failed ? "Failed" : "Complete", systemMessage: failure };
  await writer.putDocument(RECORD_CHANGES, change);

  const { id: setId, zoneId, spelling, created, updated, transfer } = change.recordSet;
  // A create may have failed because an earlier batch made the set.
  const gone = failed
    ? change.changeType === "Create" &&
      !(await writer.sets(zoneId, [change.recordSet.name])).has(change.recordSet)
    : change.changeType === "Delete";
  if (gone) await writer.deleteDocuments(SET_DETAILS, { ids: [setId] });
  else if (change.changeType === "Update" && !failed) {
    const { jobId } = (await writer.document(SET_DETAILS, setId)) ?? {};
    await writer.putDocument(SET_DETAILS, { id: setId, zoneId, spelling, created, updated, transfer, jobId });
  }
  return change;
}
