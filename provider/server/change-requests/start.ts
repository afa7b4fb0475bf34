import type { HostingWriter } from "../../store/server-store";
import type { Directory } from "../directory";
import type { Host } from "../context";
import { type Edit, JOBS } from "../queue/jobs";
import { logRecordChange } from "../records/changes";
import { announce } from "./announce";
import { type HostedBatch, putBatch } from "./change-request";

/** Queues a valid batch as one job, in its requester's name. `edits` are found by the id of their set. */
export async function startBatch(
  writer: HostingWriter,
  directory: Directory,
  batch: HostedBatch,
  edits: ReadonlyMap<string, Edit>,
): Promise<HostedBatch> {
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
  const started: HostedBatch = {
    ...batch,
    status: idle ? "Complete" : "PendingProcessing",
    changes: batch.changes.map((change) => ({
      ...change,
      status: idle ? "Complete" : "Pending",
      recordChangeId: logged.get(change.recordSetId),
    })),
  };
  await putBatch(writer, started);
  return started;
}

/** What a batch's new state calls for, once it is committed. The answer does not wait for a notifier. */
export function followUp(batch: HostedBatch, host: Host): HostedBatch {
  if (batch.status === "PendingProcessing") host.wake();
  else if (batch.approvalStatus !== "PendingReview") void announce(batch, host);
  return batch;
}
