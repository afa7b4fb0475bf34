import type { Change } from "../../model/change";
import type { Group } from "../../model/governance";
import type { GroupWithId } from "../../model/known";
import type { Collection } from "../../store/store";
import type { WireGroup } from "../../vinyldns/schemas";
import type { Directory, WritableDirectory } from "../directory";
import { changeTypeOf, type LogEntry, logEntry } from "../log-entry";
import { Refusal } from "../refusal";

/** Its members and admins are user ids. */
export type GroupRequest = Omit<WireGroup, "id">;

export interface GroupView extends WireGroup {
  readonly created: string;
  readonly status: "Active" | "Deleted";
}

export interface GroupChange extends LogEntry {
  readonly changeType: "Create" | "Update" | "Delete";
  readonly newGroup: GroupView;
  readonly oldGroup?: GroupView;
  readonly groupChangeMessage: string;
}

export const GROUP_CHANGES: Collection<GroupChange> = {
  kind: "groupChange",
  keysOf: ({ id, newGroup }) => ({ id, parent: newGroup.id }),
};

export async function viewGroups(directory: Directory, groups: readonly GroupWithId[]): Promise<GroupView[]> {
  const idOf = await directory.userIds(groups.flatMap(({ group }) => group.members));
  return groups.map(({ id, created, group: { name, email = "", description, members, admins } }) => {
    return {
      id,
      name,
      email,
      description,
      created,
      status: "Active",
      members: [...members.filter((member) => !admins.includes(member)), ...admins].map(idOf),
      admins: admins.map(idOf),
    };
  });
}

export function existingGroup(directory: Directory, id: string): GroupWithId {
  const entry = directory.groupById(id);
  if (entry) return entry;
  throw new Refusal("missing", `Group with ID ${id} was not found`).explained({
    message: "there is no such group",
    fix: "it may have been deleted",
  });
}

/** Enters a change that has been stored in the group's log. Gives the group as it leaves it. */
export async function logGroupChange(
  directory: WritableDirectory,
  entry: GroupWithId,
  { before, after }: Change<Group>,
): Promise<GroupView> {
  const sides = [after, before].flatMap((group) => (group ? { ...entry, group } : []));
  const [view, oldGroup] = (await viewGroups(directory, sides)) as [GroupView, GroupView?];
  const newGroup: GroupView = after ? view : { ...view, status: "Deleted" };
  const changeType = changeTypeOf({ before, after });
  const groupChangeMessage = before && after ? differences(before, after) : `Group ${changeType}d.`;
  await directory.store.putDocument(GROUP_CHANGES, {
    ...logEntry(directory),
    changeType,
    newGroup,
    oldGroup,
    groupChangeMessage,
  });
  return newGroup;
}

function differences(before: Group, after: Group): string {
  const fields = (["name", "email", "description"] as const)
    .filter((field) => before[field] !== after[field])
    .map((field) => `Group ${field} changed to '${after[field] ?? ""}'.`);
  const surplus = (list: "admins" | "members", has: Group, lacks: Group, verb: string) => {
    const names = has[list].filter((name) => !lacks[list].includes(name));
    return names.length > 0
      ? `Group ${list.slice(0, -1)}/s with user name/s '${names.join("','")}' ${verb}.`
      : [];
  };
  const lists = (["admins", "members"] as const).flatMap((list) => [
    surplus(list, after, before, "added"),
    surplus(list, before, after, "removed"),
  ]);
  return [...fields, ...lists.flat()].join(" ");
}
