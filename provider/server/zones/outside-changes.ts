import { randomUUID } from "node:crypto";
import type { RecordSet } from "../../dns/record-set";
import type { KnownZone } from "../../model/known";
import type { User } from "../../model/user";
import type { PlannedChange } from "../../planner/plan";
import type { ServerWriter } from "../../store/server-store";
import { RECORD_CHANGES } from "../records/changes";
import { recordSetId } from "../records/ids";
import { SET_DETAILS, viewSet } from "../records/view";

/** Lists what a sync found among the zone's record changes. The SOA is left out, since every write raises its serial. */
export async function logOutsideChanges(
  writer: ServerWriter,
  caller: User,
  known: KnownZone,
  changes: readonly PlannedChange[],
): Promise<void> {
  const groups = await writer.groupsWithIds();
  const created = new Date().toISOString();
  for (const { type, before, after, ownerGroup } of changes) {
    if (type === "SOA") continue;
    const view = (set: RecordSet) =>
      viewSet(known, set, groups.find(({ group }) => group.name === ownerGroup)?.id);
    await writer.putDocument(RECORD_CHANGES, {
      id: randomUUID(),
      changeType: !before ? "Create" : after ? "Update" : "Delete",
      status: "Complete",
      recordSet: view((after ?? before) as RecordSet),
      updates: before ? view(before) : undefined,
      userId: caller.id,
      userName: caller.userName,
      created,
      systemMessage: "Change applied via zone sync",
      singleBatchChangeIds: [],
    });
  }
  const gone = changes.filter(({ after }) => !after).map((set) => recordSetId(known.id, set));
  await writer.deleteDocuments(SET_DETAILS, { ids: gone });
}
