import type { RecordSet } from "../../dns/record-set";
import { sameSet } from "../../model/equivalence";
import type { KnownZone } from "../../model/known";
import type { KnownSet } from "../../model/owner";
import { describeSet } from "../../model/validation";
import { setContact } from "../contacts";
import type { Directory } from "../directory";
import { Refusal, unprocessable } from "../refusal";
import { FROM_SYNC, type RecordChange } from "./changes";
import type { Proposal } from "./proposal";
import { denied, existingChange, isHidden, mayRead } from "./show";

export async function proposeRollback(directory: Directory, known: KnownZone, id: string): Promise<Proposal> {
  const change = await existingChange(directory, known, id);
  const { recordSet } = change;
  if (isHidden(directory, change)) throw denied(directory, "view", known, recordSet);
  return undoing(directory, change, (await directory.store.sets(known.id, [recordSet.name])).get(recordSet));
}

/** A change that failed, or only noted a request for ownership, has left nothing to undo. */
export function leftAMark({ status, changeType, recordSet, updates }: RecordChange): boolean {
  const isSame = sameSet(recordSet, updates) && recordSet.ownerGroupId === updates?.ownerGroupId;
  return status === "Complete" && !(changeType === "Update" && isSame);
}

/** What puts back the data and the owner group that a change replaced. `now` must be as that change left it. */
export function undoing(directory: Directory, change: RecordChange, now: KnownSet | undefined): Proposal {
  const { recordSet, updates } = change;
  const { name, type, spelling, zoneId } = recordSet;
  if (!leftAMark(change))
    throw unprocessable("this change left the set as it was, so there is nothing to roll back");
  if (change.changeType === "Create" && change.systemMessage === FROM_SYNC) {
    const message = `a sync only found ${describeSet(recordSet)}, which may have been in DNS for years`;
    throw unprocessable(message).explained({ code: "FoundBySync", fix: "delete the set, if it should go" });
  }

  const left = change.changeType === "Delete" ? undefined : recordSet;
  const formerGroupId = directory.groupNamed(now?.ownerGroup)?.id;
  if (!sameSet(now, left) || formerGroupId !== left?.ownerGroupId) {
    const message = `${describeSet(recordSet)} has changed since`;
    const fix = "roll back its later changes first, or edit it";
    throw new Refusal("conflict", message).explained({ code: "Conflict", fix });
  }
  if (updates && !mayRead(directory, updates, recordSet)) {
    const ownerGroup = directory.groupName(updates.ownerGroupId);
    const ask = setContact(directory, directory.zone(zoneId).zone, { ownerGroup });
    const message = `you may not read what ${describeSet(recordSet)} held before this change`;
    throw new Refusal("forbidden", message).explained({ code: "UserIsNotAuthorizedError", ask });
  }
  const data = (set?: RecordSet) => (set ? { name, type, ttl: set.ttl, rdata: set.rdata } : null);
  return {
    name,
    type,
    spelling,
    before: data(now),
    after: data(updates),
    ownerGroupId: updates?.ownerGroupId,
  };
}
