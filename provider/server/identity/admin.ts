import type { User } from "../../model/user";
import { reading, writing } from "../directory";
import { logPage, type LogPaging, pageOf } from "../pages";
import { type Explanation, Refusal } from "../refusal";
import { requireStaff } from "../staff";
import { textFilter } from "../text-filter";
import { lastSync } from "./directory-sync";
import { editUser, existingUser, type UserEdit } from "./edit";
import { USER_CHANGES } from "./user-log";

const NOT_SUPER: Explanation = { code: "Refused", message: "Only a super user may change users" };
const OWN_RIGHTS: Explanation = {
  code: "Refused",
  message: "You cannot lock yourself or change your own role, so that a super user is always left",
  fix: "Ask another super user",
};

export interface UserQuery {
  /** Any part of a name or an address. */
  readonly search?: string;
  readonly only?: "staff" | "locked";
  /** The name of the last user of the page before. */
  readonly after?: string;
  readonly maxItems: number;
}

export const listUsers = reading(
  async ({ store, caller }, { search = "", only, after = "", maxItems }: UserQuery) => {
    requireStaff(caller);
    const holdsText = textFilter(search);
    const matches = ({ userName, firstName, lastName, email, role, locked }: User) =>
      (!only || (only === "staff" ? role : locked)) &&
      holdsText([userName, firstName, lastName, email].join(" "));
    const users = (await store.users()).filter((user) => matches(user) && user.userName > after);
    users.sort((a, b) => (a.userName < b.userName ? -1 : 1));
    const page = pageOf(users, maxItems, ({ userName }) => userName);
    return { ...page, items: page.items.map((user) => ({ user, denials: denialsOf(caller, user) })) };
  },
);

export const administerUser = writing(
  async ({ store, caller }, id: string, edit: Pick<UserEdit, "role" | "locked" | "invited">) => {
    // As the caller is now: of two super users who demote each other at once, one must fail.
    const [admin, user] = [await existingUser(store, caller.id), await existingUser(store, id)];
    const { rights, invite } = denialsOf(admin, user);
    const denial = "role" in edit || "locked" in edit ? rights : invite;
    if (denial) throw new Refusal("forbidden", denial.message).explained(denial);
    return editUser(store, user, edit, { kind: "user", name: admin.userName });
  },
);

export const listUserChanges = reading(
  async ({ store, caller }, userName: string | undefined, paging: LogPaging) => {
    requireStaff(caller);
    const [user] = userName === undefined ? [] : await store.users("name", [userName]);
    if (userName !== undefined && !user) return { items: [] };
    return logPage(store, USER_CHANGES, { ...paging, parent: user?.id });
  },
);

export const lastDirectorySync = reading(({ store, caller }) => {
  requireStaff(caller);
  return lastSync(store);
});

/** Why `admin` may not set the user's role or lock, and why not invite them. */
function denialsOf(admin: User, user: User): { rights?: Explanation; invite?: Explanation } {
  if (admin.role !== "super" || admin.locked) return { rights: NOT_SUPER, invite: NOT_SUPER };
  return admin.id === user.id ? { rights: OWN_RIGHTS } : {};
}
