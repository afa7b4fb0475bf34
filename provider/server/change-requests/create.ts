import { randomUUID } from "node:crypto";
import type { ServerPolicy } from "../../model/server-policy";
import { alwaysReviewed } from "../../planner/rules/review";
import type { Call } from "../context";
import { type Directory, writing } from "../directory";
import { Refusal } from "../refusal";
import { tellReviewers } from "./announce";
import { putRequest, refusalByChange } from "./documents";
import { followUp, startRequest } from "./start";
import type { ChangeRequest, RequestedChange, RequestInput, Wording } from "./types";
import { validateRequest } from "./validate";

/** A reviewer can clear these, by consenting or by connecting the zone. */
const REVIEWABLE = ["ZoneDiscoveryError", "RecordRequiresManualReview"];

export async function createRequest(
  call: Call,
  input: RequestInput,
  allowManualReview: boolean,
  word: Wording,
): Promise<ChangeRequest> {
  const { context, caller } = call;
  const { scheduledTime } = input;
  if (scheduledTime) checkSchedule(scheduledTime, context.policy);
  const created = await writing(async (directory) => {
    const { changes, queued } = await validateRequest(directory, input, word);
    const request: ChangeRequest = {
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
    if (!mustWait(directory, input, changes, allowManualReview))
      return startRequest(directory, { ...request, approvalStatus: "AutoApproved" }, queued);
    return putRequest(directory.store, request);
  })(call);
  if (created.approvalStatus === "PendingReview") context.afterwards(() => tellReviewers(created, context));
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
  directory: Directory,
  { scheduledTime, ownerGroupId }: RequestInput,
  changes: readonly RequestedChange[],
  allowManualReview: boolean,
): boolean {
  const errors = changes.flatMap(({ validationErrors }) => validationErrors);
  const clean = errors.length === 0;
  const delegates = alwaysReviewed(
    changes.map(({ input }) => input),
    directory.terms("restBatch"),
  );
  if (clean && !scheduledTime && !delegates) return false;
  const mayWait = delegates || (directory.context.policy.manualReview && allowManualReview);
  if (!clean && !(mayWait && errors.every(({ errorType }) => REVIEWABLE.includes(errorType))))
    throw refusalByChange(changes);
  if (!mayWait)
    throw new Refusal(
      "invalid",
      "A scheduled batch waits for a review, so allowManualReview cannot be false.",
    );
  if (ownerGroupId === undefined && !(clean && scheduledTime))
    throw new Refusal("invalid", "Batch change requires owner group for manual review.");
  return true;
}
