import type { ServerContext } from "../context";
import type { WritableDirectory } from "../directory";
import { JOBS, type QueuedChange } from "../queue/jobs";
import { logRecordChange } from "../records/changes";
import { announce } from "./announce";
import { putRequest } from "./documents";
import type { ChangeRequest } from "./types";

/** Queues a valid batch as one job, in its requester's name. `edits` are found by the id of their set. */
export async function startRequest(
  directory: WritableDirectory,
  request: ChangeRequest,
  edits: ReadonlyMap<string, QueuedChange>,
): Promise<ChangeRequest> {
  const { id, userName, comments: comment } = request;
  const logged = new Map<string | undefined, string>();
  for (const [setId, edit] of edits) {
    const own = request.changes.filter(({ recordSetId }) => recordSetId === setId);
    const circumstances = {
      jobId: id,
      spelling: own[0]?.recordName,
      singleBatchChangeIds: own.map((change) => change.id),
    };
    logged.set(setId, (await logRecordChange(directory, edit, circumstances)).id);
  }
  const idle = edits.size === 0;
  const accepted = new Date().toISOString();
  if (!idle)
    await directory.store.putDocument(JOBS, {
      id,
      kind: "batch",
      userName,
      comment,
      accepted,
      edits: [...edits.values()],
    });
  return putRequest(directory.store, {
    ...request,
    status: idle ? "Complete" : "PendingProcessing",
    changes: request.changes.map((change) => ({
      ...change,
      status: idle ? "Complete" : "Pending",
      recordChangeId: logged.get(change.recordSetId),
    })),
  });
}

/** What a batch's new state calls for, once it is committed. The answer does not wait for a notifier. */
export function followUp(request: ChangeRequest, context: ServerContext): ChangeRequest {
  if (request.status === "PendingProcessing") context.wake();
  else if (request.approvalStatus !== "PendingReview") context.afterwards(() => announce(request, context));
  return request;
}
