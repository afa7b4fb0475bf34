import type { User } from "../../../model/user";
import { wholeSeconds } from "../../../vinyldns/schemas";
import { route } from "../route";

export const USER_ROUTES = [
  route("GET /users/:user", ({ act, param }) => act.getUser(param("user"))),
  route("PUT /users/:user/lock", ({ act, param }) => act.lockUser(param("user"), true).then(userJson)),
  route("PUT /users/:user/unlock", ({ act, param }) => act.lockUser(param("user"), false).then(userJson)),
];

export function userJson({ id, userName, firstName, lastName, email, created, locked }: User): object {
  const lockStatus = locked ? "Locked" : "Unlocked";
  return { id, userName, firstName, lastName, email, created: wholeSeconds(created), lockStatus };
}
