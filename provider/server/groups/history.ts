import type { Group } from "../../model/governance";
import { reading } from "../directory";
import { logPage, type LogPaging } from "../pages";
import { checkInsight } from "./access";
import { GROUP_CHANGES, type GroupView } from "./view";

/** A group's changes, each with the group before and after it, and its members by name. */
export const getGroupHistory = reading(async (directory, id: string, page: LogPaging) => {
  checkInsight(directory, directory.groupName(id));
  const { items, nextId } = await logPage(directory.store, GROUP_CHANGES, { parent: id, ...page });
  const nameOf = await directory.userNames(
    items.flatMap(({ oldGroup, newGroup }) => [...(oldGroup?.members ?? []), ...newGroup.members]),
  );
  const named = ({ name, email, description, members, admins }: GroupView): Group => {
    return { name, email, description, members: members.map(nameOf).sort(), admins: admins.map(nameOf) };
  };
  const entries = items.map(({ id, created, userName, oldGroup, newGroup }) => {
    return { id, created, userName, before: oldGroup && named(oldGroup), after: named(newGroup) };
  });
  return { items: entries, nextId };
});
