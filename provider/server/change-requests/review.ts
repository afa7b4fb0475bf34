import type { User } from "../../model/user";
import type { ServerWriter } from "../../store/server-store";
import { Directory } from "../directory";
import type { Call } from "../context";
import { Refusal } from "../refusal";
import {
  existingRequest,
  type ChangeRequest,
  noAccessTo,
  putRequest,
  refusalByChange,
} from "./change-request";
import { followUp, startRequest } from "./start";
import { validateBatch } from "./validate";

/** The batch is judged afresh, with the rights that its requester has now. The reviewer adds only consent. */
export async function approveRequest(call: Call, id: string, comment?: string): Promise<ChangeRequest> {
  const decided = await decide(call, id, "staff", async (batch, writer) => {
    const { userId, userName, scheduledTime, ownerGroupId } = batch;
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

    const directory = await Directory.read(writer, requester);
    const policy = { ...call.context.policy, reviewNames: [], reviewZones: [] };
    const { changes, edits } = await validateBatch(writer, batch.changes, {
      directory,
      policy,
      ownerGroupId,
    });
    const judged = { ...batch, changes };
    if (changes.some(({ validationErrors }) => validationErrors.length > 0)) return saved(writer, judged);
    return startRequest(
      writer,
      directory,
      { ...judged, ...review(call.caller, comment), approvalStatus: "ManuallyApproved" },
      edits,
    );
  });
  // After the commit, so that the batch shows its new errors.
  if (decided.approvalStatus === "PendingReview") throw refusalByChange(decided.changes);
  return decided;
}

export function rejectRequest(call: Call, id: string, comment?: string): Promise<ChangeRequest> {
  return decide(call, id, "staff", (batch, writer) =>
    saved(writer, {
      ...ended(batch, "Rejected"),
      ...review(call.caller, comment),
      approvalStatus: "ManuallyRejected",
    }),
  );
}

export function cancelRequest(call: Call, id: string): Promise<ChangeRequest> {
  return decide(call, id, "requester", (batch, writer) =>
    saved(writer, {
      ...ended(batch, "Cancelled"),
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
  work: (batch: ChangeRequest, writer: ServerWriter) => Promise<ChangeRequest>,
): Promise<ChangeRequest> {
  const decided = await context.store.transaction(async (writer) => {
    const batch = await existingRequest(writer, id);
    if (decider === "staff" ? !caller.role : caller.id !== batch.userId) throw noAccessTo(batch);
    if (batch.approvalStatus !== "PendingReview")
      throw new Refusal("invalid", `Batch change ${id} is not pending review, so it cannot be rejected.`);
    return work(batch, writer);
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

function ended(batch: ChangeRequest, status: "Rejected" | "Cancelled"): ChangeRequest {
  return { ...batch, status, changes: batch.changes.map((change) => ({ ...change, status })) };
}

async function saved(writer: ServerWriter, batch: ChangeRequest): Promise<ChangeRequest> {
  await putRequest(writer, batch);
  return batch;
}
