import { describeSet } from "../../model/validation";
import type { Collection, ServerReader, ServerWriter } from "../../store/store";
import type { ServerContext } from "../context";
import { addressesOf, mailUsers } from "../mail";
import type { RecordChange } from "./changes";

/** Who made the request that waits for a set. */
const ASKERS: Collection<{ id: string; userName: string }> = {
  kind: "transferAsker",
  keysOf: ({ id }) => ({ id }),
};

/**
 * Call it in the transaction that completes a step of a transfer, and run what it gives after the commit. The set's
 * owners hear of a request and of its withdrawal, and whoever asked hears the answer.
 */
export async function transferMail(
  writer: ServerWriter,
  { recordSet, updates, userName }: RecordChange,
  context: ServerContext,
): Promise<() => Promise<void>> {
  const { id, zoneId, transfer } = recordSet;
  const status = transfer?.ownershipTransferStatus;
  const asker = await writer.document(ASKERS, id);
  if (status === "PendingReview") await writer.putDocument(ASKERS, { id, userName });
  else await writer.deleteDocuments(ASKERS, { ids: [id] });

  const groups = await writer.groupsWithIds();
  const [owners, askers] = [updates?.ownerGroupId, transfer?.requestedOwnerGroupId].map(
    (groupId) => groups.find((entry) => entry.id === groupId)?.group,
  );
  const [set, taker] = [describeSet(recordSet), askers?.name ?? "a deleted group"];
  const reach = (group: typeof owners) => async (reader: ServerReader) =>
    group?.email ? [group.email] : addressesOf(await reader.users("name", group?.members ?? []));
  const reachAsker = async (reader: ServerReader) => {
    const [user] = await reader.users("name", asker ? [asker.userName] : []);
    return user?.email && !user.locked ? [user.email] : reach(askers)(reader);
  };

  return async () => {
    if (status === "PendingReview")
      return mailUsers(context, reach(owners), {
        subject: `${taker} asks to own ${set}`,
        lines: [
          `${userName} asks that ${set} pass from ${owners?.name} to ${taker}.`,
          `Any member of ${owners?.name} can approve or reject this.`,
        ],
        path: "/transfers",
      });
    if (updates?.transfer?.ownershipTransferStatus !== "PendingReview") return;
    const outcome =
      status === "Cancelled" ? "withdrawn" : status === "ManuallyRejected" ? "rejected" : "approved";
    return mailUsers(context, status === "Cancelled" ? reach(owners) : reachAsker, {
      subject: `The request to own ${set} was ${outcome}`,
      lines: [`${userName} has ${outcome} the request that ${set} pass to ${taker}.`],
      path: `/zones/${zoneId}/sets/${id}`,
    });
  };
}
