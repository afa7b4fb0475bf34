import type { SetRef } from "../../dns/record-set";
import type { Action } from "../../model/change";
import { sameData } from "../../model/equivalence";
import { finding } from "../../model/finding";
import type { AccessLevel } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { describeSet } from "../../model/validation";
import { zoneContact } from "../contacts";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";
import { canSeeZone } from "../zones/access";
import type { ZoneView } from "../zones/view";
import { RECORD_CHANGES, type RecordChange } from "./changes";
import { parseRecordSetId } from "./ids";
import { SetRefusal } from "./set-refusal";
import { SET_DETAILS, type SetView, spellingOf, viewSet } from "./view";

/** A set as the caller may see it: without its records if they have no access. */
export interface ShownSet extends SetView {
  readonly zone: ZoneView;
  readonly ownerGroupName?: string;
  /** The group that its transfer is for. */
  readonly requestedGroupName?: string;
  readonly accessLevel: AccessLevel;
}

export interface ShownChange extends RecordChange {
  readonly recordSet: ShownSet;
  readonly updates?: ShownSet;
}

/** A set whose owner group has been deleted since does not count as unowned. */
export function levelOf(directory: Directory, set: SetView): AccessLevel {
  const rights = directory.authority.rightsIn(directory.zone(set.zoneId).zone);
  return rights.decide(set, set.ownerGroupId ? directory.groupName(set.ownerGroupId) : null).level;
}

/** `twin` is the set before or after a change. Whoever may read that may also read the same records here. */
export function mayRead(directory: Directory, set: SetView, twin: SetView): boolean {
  return [set, twin].some((side) => levelOf(directory, side) !== "NoAccess" && sameData(set, side));
}

export function showSet(directory: Directory, set: SetView, zone: ZoneView, twin?: SetView): ShownSet {
  const accessLevel = levelOf(directory, set);
  const readable = accessLevel !== "NoAccess" || (twin && mayRead(directory, set, twin));
  const ownerGroupName = directory.groupName(set.ownerGroupId);
  const requestedGroupName = directory.groupName(set.transfer?.requestedOwnerGroupId);
  return { ...set, rdata: readable ? set.rdata : [], zone, ownerGroupName, requestedGroupName, accessLevel };
}

export function showChange(directory: Directory, change: RecordChange, zone: ZoneView): ShownChange {
  const { recordSet, updates, systemMessage } = change;
  return {
    ...change,
    recordSet: showSet(directory, recordSet, zone, updates),
    updates: updates && showSet(directory, updates, zone, recordSet),
    systemMessage: isHidden(directory, change) ? undefined : systemMessage,
  };
}

export function isHidden(directory: Directory, { recordSet, updates }: RecordChange): boolean {
  return [recordSet, updates].every((set) => !set || levelOf(directory, set) === "NoAccess");
}

export function denied(
  directory: Directory,
  action: Action | "view",
  { zone }: KnownZone,
  set: SetRef & { spelling: string },
) {
  const found = finding(set, "UserIsNotAuthorizedError", "is closed to this user", "ask the zone's admins");
  return new SetRefusal(
    found,
    {
      action,
      userName: directory.caller.userName,
      zone: zone.name,
      spelling: set.spelling,
    },
    {
      code: found.code,
      message: `you may not ${action} ${describeSet(set)}: you have no access to it`,
      ask: zoneContact(directory, zone),
    },
  );
}

/** The set with this id in this zone. Whoever may not see the zone is not told whether it exists. */
export async function existingSet(
  directory: Directory,
  known: KnownZone,
  id: string,
  action: Action | "view",
): Promise<SetView> {
  const { store } = directory;
  const address = parseRecordSetId(id);
  if (address?.zoneId === known.id && !canSeeZone(directory, known))
    throw denied(directory, action, known, {
      ...address,
      spelling: spellingOf(address.name, known.zone.name),
    });
  const set = address?.zoneId === known.id && (await store.sets(known.id, [address.name])).get(address);
  if (!set)
    throw new Refusal("missing", `RecordSet with id ${id} does not exist.`).explained({
      code: "RecordDoesNotExist",
      message: "this set no longer exists",
    });
  return viewSet(known, set, directory.groupNamed(set.ownerGroup)?.id, await store.document(SET_DETAILS, id));
}

export async function existingChange(
  { store }: Directory,
  known: KnownZone,
  id: string,
): Promise<RecordChange> {
  const change = await store.document(RECORD_CHANGES, id);
  if (change?.recordSet.zoneId === known.id) return change;
  throw new Refusal("missing", `Unable to find record set change with id ${id} in this zone`).explained({
    message: "the zone's history has no such change",
  });
}
