import type { User } from "../../../model/user";
import { notAuthorized } from "../../../server/refusal";
import { existingUser, setLocked } from "../../../server/identity/users";
import { moment, reading, type Request, type Route } from "../route";

export const USER_ROUTES: readonly Route[] = [
  {
    method: "GET",
    path: "/users/:user",
    handle: reading(async ({ param }, { groups }, reader) => {
      const { id, userName } = await existingUser(reader, param("user"));
      return {
        id,
        userName,
        groupId: groups.filter(({ group }) => group.members.includes(userName)).map((entry) => entry.id),
      };
    }),
  },
  { method: "PUT", path: "/users/:user/lock", handle: (request) => lock(request, true) },
  { method: "PUT", path: "/users/:user/unlock", handle: (request) => lock(request, false) },
];

export function userJson({ id, userName, firstName, lastName, email, created, locked }: User): object {
  return {
    id,
    userName,
    firstName,
    lastName,
    email,
    created: moment(created),
    lockStatus: locked ? "Locked" : "Unlocked",
  };
}

async function lock({ context, caller, param }: Request, locked: boolean): Promise<object> {
  if (caller.role !== "super") throw notAuthorized();
  return userJson(await context.store.transaction((writer) => setLocked(writer, param("user"), locked)));
}
