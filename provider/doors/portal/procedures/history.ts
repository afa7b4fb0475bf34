import { z } from "zod";
import { relativeName } from "../../../dns/name";
import { describeValues } from "../../../model/set-options";
import type { ShownChange, ShownSet } from "../../../server/server";
import { procedure } from "../procedure";
import { reasonOf } from "../shapes";

const PAGE = 25;

export const HISTORY_PROCEDURES = {
  /** A zone's, or with `setId` one set's. */
  setHistory: procedure(
    z.object({
      zoneId: z.string(),
      setId: z.string().optional(),
      from: z.string().regex(/^\d+$/).optional(),
    }),
    async ({ act }, { zoneId, setId, from }) => {
      const page = { startFrom: from ? Number(from) : undefined, maxItems: PAGE };
      const { items, nextId } = await act.browseChanges(zoneId, setId, page);
      return {
        items: items.map(({ rollback, isFromSync, ...change }) => ({
          ...showChange(change),
          isFromSync,
          rollback: rollback && { denied: rollback.denied && reasonOf(rollback.denied) },
        })),
        next: nextId?.toString(),
      };
    },
  ),

  unsettledChanges: procedure(z.object({ zoneId: z.string() }), async ({ act }, { zoneId }) =>
    (await act.listUnsettled(zoneId)).map(showChange),
  ),
};

function showChange(change: ShownChange) {
  const { id, created, userName, status, recordSet, updates } = change;
  const after = change.changeType === "Delete" ? undefined : recordSet;
  const [was, now] = [updates?.transfer, after?.transfer];
  const isStep =
    was?.ownershipTransferStatus !== now?.ownershipTransferStatus ||
    was?.requestedOwnerGroupId !== now?.requestedOwnerGroupId;
  return {
    ...{ id, created, userName, status },
    setId: recordSet.id,
    name: relativeName(recordSet.name, recordSet.zone.name),
    type: recordSet.type,
    before: showSide(updates),
    after: showSide(after),
    transfer:
      now && isStep ? { status: now.ownershipTransferStatus, group: after?.requestedGroupName } : undefined,
    message: status === "Failed" ? change.systemMessage : undefined,
    isFromRequest: change.singleBatchChangeIds.length > 0,
  };
}

/** A side that the caller may not read has no values. */
function showSide(set: ShownSet | undefined) {
  if (!set) return null;
  const ownerGroup = set.ownerGroupId && (set.ownerGroupName ?? "a deleted group");
  return { ttl: set.ttl, values: describeValues(set), ownerGroup };
}
