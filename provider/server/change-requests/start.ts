import type { ServerWriter } from "../../store/server-store";
import type { Directory } from "../directory";
import type { ServerContext } from "../context";
import { type QueuedChange, JOBS } from "../queue/jobs";
import { logRecordChange } from "../records/changes";
import { announce } from "./announce";
import { type ChangeRequest, putRequest } from "./change-request";

/** Queues a valid batch as one job, in its requester's name. `edits` are found by the id of their set. */
export async function startRequest(
  writer: ServerWriter,
  directory: Directory,
  batch: ChangeRequest,
  edits: ReadonlyMap<string, QueuedChange>,
): Promise<ChangeRequest> {
  const { id, userName, comments: comment } = batch;
  const logged = new Map<string | undefined, string>();
  for (const [setId, edit] of edits) {
    const own = batch.changes.filter(({ recordSetId }) => recordSetId === setId);
    const circumstances = {
      jobId: id,
      spelling: own[0]?.recordName,
      singleBatchChangeIds: own.map((change) => change.id),
    };
    logged.set(setId, (await logRecordChange(writer, directory, edit, circumstances)).id);
  }
  const idle = edits.size === 0;
  const accepted = new Date().toISOString();
  if (!idle)
    await writer.putDocument(JOBS, {
      id,
      kind: "batch",
      userName,
      comment,
      accepted,
      edits: [...edits.values()],
    });
  const started: ChangeRequest = {
    ...batch,
    status: idle ? "Complete" : "PendingProcessing",
    changes: batch.changes.map((change) => ({
      ...change,
      status: idle ? "Complete" : "Pending",
      recordChangeId: logged.get(change.recordSetId),
    })),
  };
  await putRequest(writer, started);
  return started;
}

/** What a batch's new state calls for, once it is committed. The answer does not wait for a notifier. */
export function followUp(batch: ChangeRequest, context: ServerContext): ChangeRequest {
  if (batch.status === "PendingProcessing") context.wake();
  else if (batch.approvalStatus !== "PendingReview") void announce(batch, context);
  return batch;
}
