import { randomUUID } from "node:crypto";
import { isStaff } from "./access";
import { page } from "./paging";
import { ensure } from "./refusal";

export const holds = (list, user) => list.some(({ id }) => id === user.id);

export const GROUP_ROUTES = {
  "GET /users/*": ({ state }, text) => {
    const user = state.users.find(
      ({ id, userName }) => id === text || userName.toLowerCase() === text.toLowerCase(),
    );
    ensure(user, 404, `User ${text} was not found`);
    const groupId = state.groups.filter(({ members }) => holds(members, user)).map(({ id }) => id);
    return { id: user.id, userName: user.userName, groupId };
  },
  "GET /groups": ({ state, user, query }) => {
    const cut = (list) => list.filter(({ id }) => !query.abridged || id === user.id);
    const groups = state.groups
      .filter(({ members }) => query.ignoreAccess || isStaff(user) || holds(members, user))
      .map((group) => ({ ...group, members: cut(group.members), admins: cut(group.admins) }));
    return page("groups", groups, query);
  },
  "POST /groups": ({ state, user, body }) => {
    const { name, admins } = body;
    ensure(
      !state.groups.some((other) => other.name === name),
      409,
      `Group with name ${name} already exists.`,
    );
    const group = { id: randomUUID(), ...readGroup({ ...body, admins: [...admins, user] }, state) };
    state.groups.push(group);
    return group;
  },
  "PUT /groups/*": ({ state, user, body }, id) =>
    Object.assign(ownGroup(state, user, id), readGroup(body, state)),
  "DELETE /groups/*": ({ state, user }, id) => {
    const group = ownGroup(state, user, id);
    const users = state.zones.flatMap(({ adminGroupId, acl, sets }) => [
      adminGroupId,
      ...acl.rules.map(({ groupId }) => groupId),
      ...sets.map(({ ownerGroupId }) => ownerGroupId),
    ]);
    ensure(
      !users.includes(id),
      400,
      `${group.name} is in use by a zone, a rule or a record set. Cannot delete.`,
    );
    state.groups = state.groups.filter((other) => other !== group);
    return group;
  },
};

function ownGroup(state, user, id) {
  const group = ensure(
    state.groups.find((other) => other.id === id),
    404,
    `Group with ID ${id} was not found`,
  );
  ensure(user.isSuper || holds(group.admins, user), 403, "Not authorized");
  return group;
}

function readGroup({ name, email, description, members, admins }, state) {
  ensure(name && email, 400, "Cannot create or update a group without a name and an email");
  ensure(admins.length > 0, 400, "Group must have at least one member and one admin");
  const distinct = (list) => [...new Set(list.map(({ id }) => id))].map((id) => ({ id }));
  const all = distinct([...members, ...admins]);
  ensure(
    all.every((member) => holds(state.users, member)),
    404,
    "Users were not found",
  );
  return { name, email, description, members: all, admins: distinct(admins) };
}
