import type { Finding } from "../../model/finding";
import type { ServerPolicy } from "../../model/server-policy";
import { alwaysReviewed } from "../../planner/rules/review";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";
import { refusalByChange } from "./documents";
import type { RequestInput } from "./types";
import type { Validated } from "./validate";

/** A reviewer can clear these, by consenting or by connecting a zone. A dotted name most often lacks its zone too. */
export function isReviewable({ code, target }: Finding): boolean {
  const lacksZone = code === "DottedNameError" || (code === "ZoneDiscoveryError" && !target);
  return lacksZone || code === "RecordRequiresManualReview";
}

export function checkSchedule(time: string, { scheduledChanges, manualReview }: ServerPolicy): void {
  // It is a reviewer who starts a scheduled batch.
  if (!scheduledChanges || !manualReview)
    throw new Refusal(
      "invalid",
      "Cannot create a scheduled change, as it is currently disabled on this server.",
    ).explained({ message: "the server's policy takes no scheduled requests", fix: "clear the time" });
  if (Date.parse(time) <= Date.now())
    throw new Refusal("invalid", "Scheduled time must be in the future.").explained({
      message: "the time has already passed",
      fix: "choose a later one, or clear it",
    });
}

/** The numbers of the changes that wait for a reviewer even if they break no rule. */
export function delegationsIn(directory: Directory, changes: Validated["changes"]): number[] {
  const terms = directory.terms("restBatch");
  return changes.flatMap(({ input }, index) => (alwaysReviewed([input], terms) ? index : []));
}

/** Whether the batch waits for a reviewer. Refuses one that can neither start nor wait. */
export function mustWait(
  directory: Directory,
  { scheduledTime, ownerGroupId, changes: sent }: RequestInput,
  { changes, findings }: Validated,
  allowManualReview: boolean,
): boolean {
  const misspelled = sent.some(({ syntaxErrors }) => syntaxErrors.length > 0);
  const clean = !misspelled && findings.length === 0;
  const delegates = delegationsIn(directory, changes).length > 0;
  if (clean && !scheduledTime && !delegates) return false;
  const mayWait = delegates || (directory.context.policy.manualReview && allowManualReview);
  if (!clean && !(mayWait && !misspelled && findings.every(isReviewable))) throw refusalByChange(changes);
  if (!mayWait)
    throw new Refusal(
      "invalid",
      "A scheduled batch waits for a review, so allowManualReview cannot be false.",
    );
  if (ownerGroupId === undefined && !(clean && scheduledTime))
    throw new Refusal("invalid", "Batch change requires owner group for manual review.").explained({
      message: "a request that waits for a reviewer needs an owner group",
      fix: "choose one of your groups",
    });
  return true;
}
