import { z } from "zod";
import type { Directory } from "../../../server/directory";
import {
  createGroup,
  deleteGroup,
  existingGroup,
  GROUP_CHANGES,
  type GroupChange,
  type GroupView,
  updateGroup,
  viewGroups,
} from "../../../server/groups";
import { notAuthorized, Refusal } from "../../../server/refusal";
import { readBody } from "../body";
import { logPage, pageOf } from "../query";
import { moment, reading, type Route } from "../route";
import { userJson } from "./users";

const ids = z.array(z.object({ id: z.string() }).transform(({ id }) => id));
const groupBody = z.object({
  name: z.string(),
  email: z.string(),
  description: z.string().optional(),
  members: ids,
  admins: ids,
});

export const GROUP_ROUTES: readonly Route[] = [
  {
    method: "POST",
    path: "/groups",
    handle: async (request) =>
      groupJson(await createGroup(request, readBody("Group", groupBody, request.body()))),
  },
  {
    method: "PUT",
    path: "/groups/:group",
    async handle(request) {
      const { id, ...input } = readBody(
        "Group",
        groupBody.extend({ id: z.string().optional() }),
        request.body(),
      );
      if ((id ?? request.param("group")) !== request.param("group"))
        throw new Refusal("invalid", "The group in the body is not the one in the path");
      return groupJson(await updateGroup(request, request.param("group"), input));
    },
  },
  {
    method: "DELETE",
    path: "/groups/:group",
    handle: async (request) => groupJson(await deleteGroup(request, request.param("group"))),
  },
  {
    method: "GET",
    path: "/groups/:group",
    handle: reading(async ({ param }, directory, reader) =>
      groupJson((await viewGroups(reader, [existingGroup(directory, param("group"))]))[0] as GroupView),
    ),
  },
  {
    method: "GET",
    path: "/groups",
    handle: reading(async ({ query, caller }, directory, reader) => {
      const [maxItems, startFrom, groupNameFilter] = [
        query.maxItems(3000),
        query.text("startFrom"),
        query.text("groupNameFilter"),
      ];
      const ignoreAccess = query.flag("ignoreAccess");
      const after =
        startFrom === undefined ? "" : existingGroup(directory, startFrom).group.name.toLowerCase();
      const matching = directory.groups
        .map((entry) => ({ ...entry, key: entry.group.name.toLowerCase() }))
        .filter(
          ({ group, key }) =>
            (ignoreAccess || caller.role || group.members.includes(caller.userName)) &&
            key > after &&
            key.includes(groupNameFilter?.toLowerCase() ?? ""),
        )
        .sort((a, b) => (a.key < b.key ? -1 : 1));
      const { items, nextId } = pageOf(matching, maxItems, ({ id }) => id);
      const own = (users: readonly string[]) =>
        query.flag("abridged") ? users.filter((id) => id === caller.id) : users;
      const groups = (await viewGroups(reader, items)).map((view) =>
        groupJson({ ...view, members: own(view.members), admins: own(view.admins) }),
      );
      return { groups, groupNameFilter, startFrom, nextId, maxItems, ignoreAccess };
    }),
  },
  {
    method: "GET",
    path: "/groups/:group/members",
    handle: reading(async ({ param, query }, directory, reader) => {
      const [maxItems, startFrom] = [query.maxItems(1000), query.text("startFrom")];
      const { group } = existingGroup(directory, param("group"));
      const users = (await reader.users("name", group.members)).filter(({ id }) => id > (startFrom ?? ""));
      const { items, nextId } = pageOf(users, maxItems, ({ id }) => id);
      return {
        members: items.map((user) => ({ ...userJson(user), isAdmin: group.admins.includes(user.userName) })),
        startFrom,
        nextId,
        maxItems,
      };
    }),
  },
  {
    method: "GET",
    path: "/groups/:group/admins",
    handle: reading(async ({ param }, directory, reader) => ({
      admins: (await reader.users("name", existingGroup(directory, param("group")).group.admins)).map(
        userJson,
      ),
    })),
  },
  {
    method: "GET",
    path: "/groups/:group/activity",
    handle: reading(async ({ param, query }, directory, reader) => {
      const page = { startFrom: query.integer("startFrom"), maxItems: query.maxItems(1000) };
      requireInsight(directory, param("group"));
      const { items, nextId } = await logPage(reader, GROUP_CHANGES, { parent: param("group"), ...page });
      return { changes: items.map(changeJson), ...page, nextId };
    }),
  },
  {
    method: "GET",
    path: "/groups/change/:change",
    handle: reading(async ({ param }, directory, reader) => {
      const change = await reader.document(GROUP_CHANGES, param("change"));
      if (!change) throw new Refusal("invalid", "Invalid Group Change ID");
      requireInsight(directory, change.newGroup.id);
      return changeJson(change);
    }),
  },
  {
    method: "GET",
    path: "/groups/valid/domains",
    handle: ({ context }) => Promise.resolve(context.policy.emailDomains ?? []),
  },
];

function requireInsight(directory: Directory, groupId: string): void {
  if (!directory.caller.role && !directory.isIn(directory.groupById(groupId)?.group.name))
    throw notAuthorized();
}

function groupJson({ created, members, admins, ...group }: GroupView): object {
  return {
    ...group,
    created: moment(created),
    members: members.map((id) => ({ id })),
    admins: admins.map((id) => ({ id })),
  };
}

function changeJson({ newGroup, oldGroup, created, ...change }: GroupChange): object {
  return {
    ...change,
    created: moment(created),
    newGroup: groupJson(newGroup),
    oldGroup: oldGroup && groupJson(oldGroup),
  };
}
