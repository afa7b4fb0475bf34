import { randomUUID } from "node:crypto";
import type { Call } from "../context";
import { writing } from "../directory";
import { tellReviewers } from "./announce";
import { putRequest } from "./documents";
import { requireSamePlan, shownChanges } from "./shown-plan";
import { followUp, startRequest } from "./start";
import type { ChangeRequest, RequestInput, Wording } from "./types";
import { validateRequest } from "./validate";
import { checkSchedule, mustWait } from "./waiting";

/** `expected` is the digest of a plan that the caller was shown. */
export async function createRequest(
  call: Call,
  input: RequestInput,
  allowManualReview: boolean,
  word: Wording,
  expected?: string,
): Promise<ChangeRequest> {
  const { context, caller } = call;
  const { scheduledTime } = input;
  if (scheduledTime) checkSchedule(scheduledTime, context.policy);
  const created = await writing(async (directory) => {
    const validated = await validateRequest(directory, input, word);
    const { changes, queued } = validated;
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
    if (mustWait(directory, input, validated, allowManualReview)) return putRequest(directory.store, request);
    requireSamePlan(shownChanges(validated, caller), expected);
    return startRequest(directory, { ...request, approvalStatus: "AutoApproved" }, queued);
  })(call);
  if (created.approvalStatus === "PendingReview") context.afterwards(() => tellReviewers(created, context));
  return followUp(created, context);
}
