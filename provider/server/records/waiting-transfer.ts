import { groupContact } from "../contacts";
import { denialOf } from "../denial";
import type { Directory } from "../directory";
import type { Contact, Explanation } from "../refusal";
import { transferFor, type TransferMove, transferStep } from "./transfer";
import type { SetView } from "./view";

/** A request for a set that waits for its owners, and what keeps the caller from each answer. */
export interface WaitingTransfer {
  readonly to?: Contact;
  readonly denied: Readonly<Partial<Record<Exclude<TransferMove, "request">, Explanation>>>;
}

export async function waitingTransfer(
  directory: Directory,
  set: SetView,
): Promise<WaitingTransfer | undefined> {
  if (set.transfer?.ownershipTransferStatus !== "PendingReview") return undefined;
  const barrierTo = (move: TransferMove) =>
    denialOf(() => transferStep(directory, set, transferFor(set, move)));
  return {
    to: groupContact(directory, directory.groupName(set.transfer.requestedOwnerGroupId)),
    denied: {
      approve: await barrierTo("approve"),
      reject: await barrierTo("reject"),
      cancel: await barrierTo("cancel"),
    },
  };
}
