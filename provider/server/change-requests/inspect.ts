import { denialOf } from "../denial";
import { reading } from "../directory";
import { assessWaiting } from "./assess";
import { requireDue, requireSay } from "./deciders";
import { visibleRequest } from "./documents";
import { loggedChanges } from "./logged";
import { rollbackOf } from "./rollback";

/** A request with what it has done or would do now, and why the caller may not act on it. */
export const inspectRequest = reading(async (directory, id: string) => {
  const { caller } = directory;
  const request = await visibleRequest(directory, id);
  const assessment =
    request.approvalStatus === "PendingReview" ? await assessWaiting(directory, request) : undefined;
  const reject = await denialOf(() => requireSay(request, caller, "staff"));
  return {
    ...request,
    ownerGroupName: directory.groupName(request.ownerGroupId),
    assessment,
    logged: await loggedChanges(directory, request),
    denials: {
      reject,
      approve: reject ?? (await denialOf(() => requireDue(request))) ?? assessment?.refusals[0],
      cancel: await denialOf(() => requireSay(request, caller, "requester")),
      rollback: await denialOf(() => rollbackOf(directory, request)),
    },
  };
});
