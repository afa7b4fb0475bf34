import { notify } from "../../core/notify";
import type { ServerContext } from "../context";
import type { ChangeRequest } from "./types";

const MOST_LINES = 100;

/** Tells the operator's notifiers how a batch ended. Never throws, and sends no record data. */
export async function announce(
  { changes, ...request }: ChangeRequest,
  context: ServerContext,
): Promise<void> {
  if (!context.notify) return;
  const { id, status, userName, comments, reviewerUserName, reviewComment, totalChanges } = request;
  const lines = [
    `Batch ${id}, by ${userName}: ${status}`,
    comments && `Comments: ${comments}`,
    reviewerUserName && `Reviewed by ${reviewerUserName}${reviewComment ? `: ${reviewComment}` : ""}`,
    ...changes
      .slice(0, MOST_LINES)
      .map(
        ({ input, status, systemMessage }) =>
          `${input.changeType} ${input.inputName} ${input.type}: ${status}${systemMessage ? ` (${systemMessage})` : ""}`,
      ),
    totalChanges > MOST_LINES && `and ${totalChanges - MOST_LINES} more`,
  ];
  const text = lines.flatMap((line) => (line ? `${line.replace(/\p{Cc}+/gu, " ")}\n` : [])).join("");
  const subject = `[dnsform] ${status}: a batch of ${userName}`;
  const details = { batch: id, status, user: userName, totalChanges };
  for (const { message } of await notify({ event: "batch", subject, text, details }, context.notify))
    context.log("warn", message, { batch: id });
}
