import { z } from "zod";
import { Refusal } from "../../../server/refusal";
import type { GroupChange, GroupView } from "../../../server/server";
import { wholeSeconds, wireGroup, wireIds } from "../../../vinyldns/schemas";
import { readBody } from "../body";
import { route } from "../route";
import { userJson } from "./users";

const groupBody = wireGroup.extend({ id: z.string().optional(), members: wireIds, admins: wireIds });

export const GROUP_ROUTES = [
  route("POST /groups", ({ act, body }) =>
    act.createGroup(readBody("Group", groupBody, body())).then(groupJson),
  ),
  route("PUT /groups/:group", ({ act, param, body }) => {
    const { id = param("group"), ...input } = readBody("Group", groupBody, body());
    if (id !== param("group"))
      throw new Refusal("invalid", "The group in the body is not the one in the path");
    return act.updateGroup(id, input).then(groupJson);
  }),
  route("DELETE /groups/:group", ({ act, param }) => act.deleteGroup(param("group")).then(groupJson)),
  route("GET /groups/:group", ({ act, param }) => act.getGroup(param("group")).then(groupJson)),
  route("GET /groups", async ({ act, query, caller }) => {
    const page = { maxItems: query.maxItems(3000), startFrom: query.text("startFrom") };
    const [groupNameFilter, ignoreAccess] = [query.text("groupNameFilter"), query.flag("ignoreAccess")];
    const { items, nextId } = await act.listGroups({ ...page, part: groupNameFilter, all: ignoreAccess });
    const own = (users: string[]) =>
      query.flag("abridged") ? users.filter((id) => id === caller.id) : users;
    const groups = items.map((view) =>
      groupJson({ ...view, members: own(view.members), admins: own(view.admins) }),
    );
    return { groups, groupNameFilter, ...page, nextId, ignoreAccess };
  }),
  route("GET /groups/:group/members", async ({ act, param, query }) => {
    const [maxItems, startFrom] = [query.maxItems(1000), query.text("startFrom")];
    const { items, nextId } = await act.listMembers(param("group"), startFrom, maxItems);
    return {
      members: items.map(({ user, isAdmin }) => ({ ...userJson(user), isAdmin })),
      startFrom,
      nextId,
      maxItems,
    };
  }),
  route("GET /groups/:group/admins", async ({ act, param }) => {
    const { items } = await act.listMembers(param("group"));
    return { admins: items.flatMap(({ user, isAdmin }) => (isAdmin ? userJson(user) : [])) };
  }),
  route("GET /groups/:group/activity", async ({ act, param, query }) => {
    const page = query.logPaging(1000);
    const { items, nextId } = await act.listGroupChanges(param("group"), page);
    return { changes: items.map(changeJson), ...page, nextId };
  }),
  route("GET /groups/change/:change", ({ act, param }) =>
    act.getGroupChange(param("change")).then(changeJson),
  ),
  route("GET /groups/valid/domains", ({ server }) => server.policy.emailDomains ?? []),
];

function groupJson({ created, members, admins, ...group }: GroupView): object {
  return {
    ...group,
    created: wholeSeconds(created),
    members: members.map((id) => ({ id })),
    admins: admins.map((id) => ({ id })),
  };
}

function changeJson({ newGroup, oldGroup, created, ...change }: GroupChange): object {
  return {
    ...change,
    created: wholeSeconds(created),
    newGroup: groupJson(newGroup),
    oldGroup: oldGroup && groupJson(oldGroup),
  };
}
