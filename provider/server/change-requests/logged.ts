import type { SetChange } from "../../model/change";
import type { Directory } from "../directory";
import { RECORD_CHANGES } from "../records/changes";
import { levelOf } from "../records/show";
import type { SetView } from "../records/view";
import type { ChangeRequest } from "./types";

export interface LoggedChange extends SetChange {
  readonly before: SetView | null;
  readonly after: SetView | null;
  readonly zoneId: string;
  readonly status: "Pending" | "Complete" | "Failed";
}

/** The sets of a request that has started, before and after. Those of abandoned zones, and unreadable ones, are only counted. */
export async function loggedChanges(directory: Directory, { changes }: ChangeRequest) {
  const ids = [...new Set(changes.flatMap(({ recordChangeId }) => recordChangeId ?? []))];
  const logged = await directory.store.documents(RECORD_CHANGES, { ids, oldestFirst: true });
  const zones = new Set(directory.zones.map(({ id }) => id));
  const shown = logged.flatMap(({ body: { changeType, status, recordSet, updates } }): LoggedChange[] => {
    const { zoneId, name, type } = recordSet;
    // All else that the set holds afterwards is in the request itself.
    if (!zones.has(zoneId) || (updates && levelOf(directory, updates) === "NoAccess")) return [];
    const after = changeType === "Delete" ? null : recordSet;
    return [{ zoneId, name, type, status, before: updates ?? null, after }];
  });
  return { shown, missing: ids.length - shown.length };
}
