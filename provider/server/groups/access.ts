import { nameSome } from "../../base/name-some";
import type { GroupWithId } from "../../model/known";
import { groupContact } from "../contacts";
import type { Directory } from "../directory";
import { authorise } from "../govern";
import { notAuthorized } from "../refusal";
import { existingGroup } from "./view";

export function hasInsight({ caller, authority }: Directory, group: string | undefined): boolean {
  return caller.role !== undefined || authority.isIn(group);
}

export function checkInsight(directory: Directory, group: string | undefined): void {
  if (hasInsight(directory, group)) return;
  throw notAuthorized().explained({
    message: "only a group's members see its history",
    ask: groupContact(directory, group),
  });
}

/** Whoever may not change a group is refused before their input is looked at. */
export async function editable(directory: Directory, id: string): Promise<GroupWithId> {
  const entry = existingGroup(directory, id);
  const { group } = entry;
  const refusal = notAuthorized().explained({
    message: `only the group's managers may change it: ${nameSome(group.admins, 5, String)}`,
    ask: groupContact(directory, group.name),
  });
  await authorise(directory, { kind: "group", before: group, after: null }, { groupAdmin: refusal });
  return entry;
}
