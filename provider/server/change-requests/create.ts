import { randomUUID } from "node:crypto";
import type { ServerPolicy } from "../../model/server-policy";
import { Directory } from "../directory";
import type { Call } from "../context";
import { Refusal } from "../refusal";
import {
  type RequestedChange,
  type RequestInput,
  type ChangeRequest,
  putRequest,
  refusalByChange,
} from "./change-request";
import { isReviewable } from "./errors";
import { followUp, startRequest } from "./start";
import { validateBatch } from "./validate";

export async function createRequest(
  { context, caller }: Call,
  input: RequestInput,
  allowManualReview: boolean,
): Promise<ChangeRequest> {
  const { policy } = context;
  const { ownerGroupId, scheduledTime } = input;
  if (scheduledTime) checkSchedule(scheduledTime, policy);
  const created = await context.store.transaction(async (writer) => {
    const directory = await Directory.read(writer, caller);
    const requested = input.changes.map((change) => ({ input: change }));
    const { changes, edits } = await validateBatch(writer, requested, { directory, policy, ownerGroupId });
    const batch: ChangeRequest = {
      ...input,
      id: randomUUID(),
      userId: caller.id,
      userName: caller.userName,
      createdTimestamp: new Date().toISOString(),
      totalChanges: changes.length,
      changes,
      status: scheduledTime ? "Scheduled" : "PendingReview",
      approvalStatus: "PendingReview",
    };
    if (!mustWait(input, changes, policy, allowManualReview))
      return startRequest(writer, directory, { ...batch, approvalStatus: "AutoApproved" }, edits);
    await putRequest(writer, batch);
    return batch;
  });
  return followUp(created, context);
}

function checkSchedule(time: string, { scheduledChanges, manualReview }: ServerPolicy): void {
  // It is a reviewer who starts a scheduled batch.
  if (!scheduledChanges || !manualReview)
    throw new Refusal(
      "invalid",
      "Cannot create a scheduled change, as it is currently disabled on this server.",
    );
  if (Date.parse(time) <= Date.now()) throw new Refusal("invalid", "Scheduled time must be in the future.");
}

/** Whether the batch waits for a reviewer. Refuses one that can neither start nor wait. */
function mustWait(
  { scheduledTime, ownerGroupId }: RequestInput,
  changes: readonly RequestedChange[],
  { manualReview = false }: ServerPolicy,
  allowManualReview: boolean,
): boolean {
  const errors = changes.flatMap(({ validationErrors }) => validationErrors);
  const clean = errors.length === 0;
  const delegates = manualReview && changes.some(({ input }) => input.type === "NS");
  if (clean && !scheduledTime && !delegates) return false;
  const mayWait = delegates || (manualReview && allowManualReview);
  if (!clean && !(mayWait && errors.every(isReviewable))) throw refusalByChange(changes);
  if (!mayWait)
    throw new Refusal(
      "invalid",
      "A scheduled batch waits for a review, so allowManualReview cannot be false.",
    );
  if (ownerGroupId === undefined && !(clean && scheduledTime))
    throw new Refusal("invalid", "Batch change requires owner group for manual review.");
  return true;
}
