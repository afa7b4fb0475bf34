import { reading } from "../directory";
import { logPage, type LogPaging, pageOf } from "../pages";
import { Refusal } from "../refusal";
import { checkInsight, hasInsight } from "./access";
import { existingGroup, GROUP_CHANGES, type GroupView, viewGroups } from "./view";

export const getGroup = reading(
  async (directory, id: string) =>
    (await viewGroups(directory, [existingGroup(directory, id)]))[0] as GroupView,
);

/** The caller's groups or, for staff and with `all`, every group. `part` is a part of the name. */
export const listGroups = reading(
  async (directory, query: { part?: string; all: boolean; startFrom?: string; maxItems: number }) => {
    const { part = "", all, startFrom, maxItems } = query;
    const after = startFrom === undefined ? "" : existingGroup(directory, startFrom).group.name.toLowerCase();
    const matching = directory.groups
      .filter(({ group }) => all || hasInsight(directory, group.name))
      .map((entry) => ({ ...entry, key: entry.group.name.toLowerCase() }))
      .filter(({ key }) => key > after && key.includes(part.toLowerCase()))
      .sort((a, b) => (a.key < b.key ? -1 : 1));
    const { items, nextId } = pageOf(matching, maxItems, ({ id }) => id);
    return { items: await viewGroups(directory, items), nextId };
  },
);

/** Those who have an account, in the order of their ids. */
export const listMembers = reading(
  async (directory, id: string, startFrom: string = "", maxItems: number = Infinity) => {
    const { members, admins } = existingGroup(directory, id).group;
    const users = (await directory.store.users("name", members)).filter((user) => user.id > startFrom);
    const all = users.map((user) => ({ user, isAdmin: admins.includes(user.userName) }));
    return pageOf(all, maxItems, ({ user }) => user.id);
  },
);

export const listGroupChanges = reading((directory, id: string, page: LogPaging) => {
  checkInsight(directory, directory.groupName(id));
  return logPage(directory.store, GROUP_CHANGES, { parent: id, ...page });
});

export const getGroupChange = reading(async (directory, id: string) => {
  const change = await directory.store.document(GROUP_CHANGES, id);
  if (!change) throw new Refusal("invalid", "Invalid Group Change ID");
  checkInsight(directory, directory.groupName(change.newGroup.id));
  return change;
});
