import { groupContact } from "../contacts";
import type { Directory } from "../directory";
import { Refusal, unprocessable } from "../refusal";
import type { RecordChange } from "./changes";
import type { SetView, Transfer } from "./view";

/** One step in handing a set of a shared zone to another group. */
export interface TransferStep {
  readonly transfer: Transfer;
  readonly ownerGroupId?: string;
  /** The step is the asking group's, which needs no right to the set. */
  readonly byRequester: boolean;
  readonly handedOver: boolean;
}

const STATUS_BY_MOVE = {
  request: "Requested",
  approve: "ManuallyApproved",
  reject: "ManuallyRejected",
  cancel: "Cancelled",
} as const;
const NONE_WAITS = { message: "no request for this set is waiting" };

export type TransferMove = keyof typeof STATUS_BY_MOVE;

/** What a client would send for a move. A request is for `groupId`, and an answer for the request that waits. */
export function transferFor({ transfer }: SetView, move: TransferMove, groupId?: string): Transfer {
  const waiting =
    transfer?.ownershipTransferStatus === "PendingReview" ? transfer.requestedOwnerGroupId : undefined;
  return {
    ownershipTransferStatus: STATUS_BY_MOVE[move],
    requestedOwnerGroupId: move === "request" ? groupId : waiting,
  };
}

/** Whether the change is the owners' yes to a request for their set. */
export function isApproval({ recordSet, updates }: RecordChange): boolean {
  const [now, before] = [recordSet, updates].map((set) => set?.transfer?.ownershipTransferStatus);
  return !!now?.endsWith("Approved") && before === "PendingReview";
}

export function sameTransfer(a: Transfer | undefined, b: Transfer | undefined): boolean {
  return (
    a?.ownershipTransferStatus === b?.ownershipTransferStatus &&
    a?.requestedOwnerGroupId === b?.requestedOwnerGroupId
  );
}

export function notShared(): Refusal {
  return unprocessable("Cannot update RecordSet Ownership Status when zone is not shared.").explained({
    message: "only the sets of a shared zone can be transferred",
  });
}

/** Nothing, if the client only sends back the state that it has read. */
export function transferStep(
  directory: Directory,
  old: SetView,
  sent: Transfer | undefined,
): TransferStep | undefined {
  if (!sent || sent.ownershipTransferStatus === "None" || sameTransfer(sent, old.transfer)) return undefined;
  const { zone } = directory.zone(old.zoneId);
  if (!zone.shared) throw notShared();

  const rights = directory.authority.rightsIn(zone);
  const isMember = (id?: string) =>
    directory.caller.role === "super" || rights.isMember(directory.groupName(id));
  const onlyFor = (id: string | undefined, message: string) => ({
    message,
    ask: groupContact(directory, directory.groupName(id)),
  });
  const status = sent.ownershipTransferStatus;
  const { ownershipTransferStatus: current = "None", requestedOwnerGroupId: waiting } = old.transfer ?? {};
  const step = (
    ownershipTransferStatus: Transfer["ownershipTransferStatus"],
    requestedOwnerGroupId: string | undefined,
    byRequester: boolean,
  ) => ({
    transfer: { ownershipTransferStatus, requestedOwnerGroupId },
    ownerGroupId: ownershipTransferStatus.endsWith("Approved") ? requestedOwnerGroupId : old.ownerGroupId,
    byRequester,
    handedOver: ownershipTransferStatus.endsWith("Approved") && !!old.ownerGroupId,
  });

  if (status === "PendingReview") throw unprocessable(`Invalid Ownership transfer status: ${status}`);
  if (status === "Requested") {
    const wanted = sent.requestedOwnerGroupId;
    if (wanted === undefined)
      throw unprocessable("A request for ownership needs a requestedOwnerGroupId").explained({
        message: "choose the group that is to own the set",
      });
    if (wanted === old.ownerGroupId)
      throw unprocessable(
        `Record owner group with id ${wanted} already owns the record, new request is not needed`,
      ).explained({ message: "that group already owns the set" });
    const missing = missingGroup(directory, wanted);
    if (missing) throw missing;
    const offered = old.ownerGroupId !== undefined && isMember(old.ownerGroupId);
    if (!offered && !isMember(wanted))
      throw unprocessable(`User not in record owner group with id "${wanted}"`).explained(
        onlyFor(wanted, "only a group's members may ask for a set on its behalf"),
      );
    // Nobody reviews the taking of an unowned set, so that needs the right to write it.
    if (!old.ownerGroupId) return step("AutoApproved", wanted, false);
    const request = step("PendingReview", wanted, true);
    const contested = current === "PendingReview" && (wanted !== waiting || old.transfer?.contested);
    return contested ? { ...request, transfer: { ...request.transfer, contested } } : request;
  }
  if (status === "Cancelled") {
    if (current !== "PendingReview")
      throw unprocessable(`Unable to cancel the Ownership transfer. Current status: ${current}`).explained(
        NONE_WAITS,
      );
    if (!isMember(waiting))
      throw unprocessable("Unauthorised to Cancel the ownership transfer").explained(
        onlyFor(waiting, "only the group that the request is for may cancel it"),
      );
    return step(status, waiting, true);
  }
  if (current === "Cancelled")
    throw unprocessable("Cannot update RecordSet Ownership Status when request is cancelled.").explained(
      NONE_WAITS,
    );
  if (current !== "PendingReview")
    throw unprocessable(
      `Unable to ${status} the Ownership transfer status for the record: ${current}`,
    ).explained(NONE_WAITS);
  if (!isMember(old.ownerGroupId))
    throw new Refusal(
      "forbidden",
      `Unauthorized to change ownership transfer status to '${status}'`,
    ).explained(onlyFor(old.ownerGroupId, "only the set's owner group may answer the request"));
  // Another group may have asked since the owner last looked.
  if (
    (sent.requestedOwnerGroupId ?? (old.transfer?.contested ? undefined : waiting)) !== waiting &&
    status !== "ManuallyRejected"
  )
    throw new Refusal(
      "conflict",
      `The request that is waiting is for the group with id ${waiting}; name it to approve it`,
    );
  return step(status, waiting, false);
}

export function missingGroup(directory: Directory, id: string | undefined): Refusal | undefined {
  if (id === undefined || directory.groupById(id)) return undefined;
  return unprocessable(`Record owner group with id "${id}" not found`).explained({
    message: "that owner group no longer exists",
  });
}
