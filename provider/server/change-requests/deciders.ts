import type { User } from "../../model/user";
import type { ServerReader } from "../../store/store";
import { Refusal } from "../refusal";
import { noAccessTo } from "./documents";
import type { RequestSummary } from "./types";

/** Staff approve and reject, and the requester cancels. */
export type Decider = "staff" | "requester";

export function requireSay(request: RequestSummary, caller: User, decider: Decider): void {
  if (decider === "staff" && !caller.role)
    throw noAccessTo(
      request,
      "only reviewers, who are the support and super users, approve or reject a request",
    );
  if (decider === "requester" && caller.id !== request.userId)
    throw noAccessTo(request, `only ${request.userName}, who sent this request, may cancel it`);
  if (request.approvalStatus !== "PendingReview")
    throw new Refusal(
      "invalid",
      `Batch change ${request.id} is not pending review, so it cannot be rejected.`,
    ).explained({ message: "this request no longer waits for a review" });
}

export function requireDue({ scheduledTime }: RequestSummary): void {
  if (scheduledTime && Date.parse(scheduledTime) > Date.now())
    throw new Refusal(
      "forbidden",
      `Cannot process scheduled change as it is not past the scheduled date of ${scheduledTime}`,
    ).explained({ message: "this request is scheduled, and cannot be approved before its time" });
}

/** In whose name an approved request runs. */
export async function requesterOf({ userId, userName }: RequestSummary, reader: ServerReader): Promise<User> {
  const [requester] = await reader.users("id", [userId]);
  if (!requester)
    throw new Refusal(
      "missing",
      `The requesting user with id ${userId} and name ${userName} cannot be found`,
    ).explained({
      message: `the account of ${userName}, who sent this request, is gone`,
      fix: "reject the request",
    });
  if (requester.locked)
    throw new Refusal("forbidden", `The requesting user, ${userName}, is locked`).explained({
      message: `the account of ${userName}, who sent this request, is locked`,
      fix: "reject the request, or have a super user unlock them",
    });
  return requester;
}
