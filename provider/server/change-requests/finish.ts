import { describeProblem } from "../../base/problems";
import type { Finisher } from "../queue/jobs";
import { closeRecordChange } from "../records/changes";
import { recordSetId } from "../records/ids";
import { announce } from "./announce";
import { existingRequest, putRequest } from "./documents";
import type { RequestedChange } from "./types";

/** Every change carries the message, so it must not grow with the batch. */
const MOST_PROBLEMS = 3;

export const finishRequest: Finisher = async (writer, job, { status, problems, leftovers }, context) => {
  const request = await existingRequest(writer, job.id);
  const causes = problems.slice(0, MOST_PROBLEMS).map(describeProblem).join("\n");
  const stands = new Set(leftovers.map((edit) => recordSetId(edit.zoneId, edit)));
  const changes = request.changes.map((change): RequestedChange => {
    if (status === "Complete") return { ...change, status };
    return stands.has(change.recordSetId ?? "")
      ? {
          ...change,
          status: "Complete",
          systemMessage: `The batch failed, and this change could not be undone: ${causes}`,
        }
      : { ...change, status: "Failed", systemMessage: `The batch failed: ${causes}` };
  });
  for (const [id, change] of new Map(changes.map((change) => [change.recordChangeId, change])))
    if (id)
      await closeRecordChange(writer, id, change.status === "Failed" ? change.systemMessage : undefined);
  const finished = await putRequest(writer, { ...request, status, changes });
  return () => announce(finished, context);
};
