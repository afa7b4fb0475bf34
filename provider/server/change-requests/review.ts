import type { User } from "../../model/user";
import type { ServerWriter } from "../../store/store";
import type { Call } from "../context";
import { Directory } from "../directory";
import { Refusal } from "../refusal";
import { existingRequest, noAccessTo, putRequest, refusalByChange } from "./documents";
import { followUp, startRequest } from "./start";
import type { ChangeRequest, Wording } from "./types";
import { validateRequest, withoutReviews } from "./validate";

/** The batch is judged afresh, with the rights that its requester has now. The reviewer adds only consent. */
export async function approveRequest(
  call: Call,
  id: string,
  word: Wording,
  comment?: string,
): Promise<ChangeRequest> {
  const decided = await decide(call, id, "staff", async (request, writer) => {
    const { userId, userName, scheduledTime } = request;
    if (scheduledTime && Date.parse(scheduledTime) > Date.now())
      throw new Refusal(
        "forbidden",
        `Cannot process scheduled change as it is not past the scheduled date of ${scheduledTime}`,
      );
    const [requester] = await writer.users("id", [userId]);
    if (!requester)
      throw new Refusal(
        "missing",
        `The requesting user with id ${userId} and name ${userName} cannot be found`,
      );
    if (requester.locked) throw new Refusal("forbidden", `The requesting user, ${userName}, is locked`);

    const directory = await Directory.read(
      { context: withoutReviews(call.context), caller: requester },
      writer,
    );
    const { changes, queued } = await validateRequest(directory, request, word);
    const judged = { ...request, changes };
    if (changes.some(({ validationErrors }) => validationErrors.length > 0))
      return putRequest(writer, judged);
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
  decider: "staff" | "requester",
  work: (request: ChangeRequest, writer: ServerWriter) => Promise<ChangeRequest>,
): Promise<ChangeRequest> {
  const decided = await context.store.transaction(async (writer) => {
    const request = await existingRequest(writer, id);
    if (decider === "staff" ? !caller.role : caller.id !== request.userId) throw noAccessTo(request);
    if (request.approvalStatus !== "PendingReview")
      throw new Refusal("invalid", `Batch change ${id} is not pending review, so it cannot be rejected.`);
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
