import type { User } from "../../model/user";
import type { ServerWriter } from "../../store/store";
import type { Call } from "../context";
import { Directory } from "../directory";
import { type Decider, requesterOf, requireDue, requireSay } from "./deciders";
import { existingRequest, putRequest, refusalByChange } from "./documents";
import { requireSamePlan, shownChanges } from "./shown-plan";
import { followUp, startRequest } from "./start";
import type { ChangeRequest, Wording } from "./types";
import { validateRequest, withoutReviews } from "./validate";

/** The batch is judged afresh, with the rights that its requester has now. The reviewer adds only consent. */
export async function approveRequest(
  call: Call,
  id: string,
  word: Wording,
  comment?: string,
  expected?: string,
): Promise<ChangeRequest> {
  const decided = await decide(call, id, "staff", async (request, writer) => {
    requireDue(request);
    const caller = await requesterOf(request, writer);
    const directory = await Directory.read({ context: withoutReviews(call.context), caller }, writer);
    const validated = await validateRequest(directory, request, word);
    const { changes, queued } = validated;
    const judged = { ...request, changes };
    if (changes.some(({ validationErrors }) => validationErrors.length > 0))
      return putRequest(writer, judged);
    requireSamePlan(shownChanges(validated, call.caller), expected);
    return startRequest(
      directory,
      { ...judged, ...review(call.caller, comment), approvalStatus: "ManuallyApproved" },
      queued,
    );
  });
  // After the commit, so that the batch shows its new errors.
  if (decided.approvalStatus === "PendingReview") throw refusalByChange(decided.changes);
  return decided;
}

export function rejectRequest(call: Call, id: string, comment?: string): Promise<ChangeRequest> {
  return decide(call, id, "staff", (request, writer) =>
    putRequest(writer, {
      ...ended(request, "Rejected"),
      ...review(call.caller, comment),
      approvalStatus: "ManuallyRejected",
    }),
  );
}

export function cancelRequest(call: Call, id: string): Promise<ChangeRequest> {
  return decide(call, id, "requester", (request, writer) =>
    putRequest(writer, {
      ...ended(request, "Cancelled"),
      approvalStatus: "Cancelled",
      cancelledTimestamp: new Date().toISOString(),
    }),
  );
}

/** One transaction reads the batch and stores the decision, so of several at once, on any servers, one wins. */
async function decide(
  { context, caller }: Call,
  id: string,
  decider: Decider,
  work: (request: ChangeRequest, writer: ServerWriter) => Promise<ChangeRequest>,
): Promise<ChangeRequest> {
  const decided = await context.store.transaction(async (writer) => {
    const request = await existingRequest(writer, id);
    requireSay(request, caller, decider);
    return work(request, writer);
  });
  return followUp(decided, context);
}

function review({ id, userName }: User, reviewComment: string | undefined) {
  return {
    reviewerId: id,
    reviewerUserName: userName,
    reviewComment,
    reviewTimestamp: new Date().toISOString(),
  };
}

function ended(request: ChangeRequest, status: "Rejected" | "Cancelled"): ChangeRequest {
  return { ...request, status, changes: request.changes.map((change) => ({ ...change, status })) };
}
