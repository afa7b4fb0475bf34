import { UserError } from "../../base/problems";
import type { Secret } from "../../base/secret";
import { operatorName } from "../../core/record";
import type { User } from "../../model/user";
import { openStore } from "../../store/open";
import type { Store } from "../../store/store";
import {
  createUsers,
  editUser,
  existingUser,
  type Issued,
  type NewUser,
  rotateKeys,
  type UserEdit,
} from "./edit";
import { lastAddress } from "./last-address";
import { issueLink } from "./sessions";
import { type Author, logUserChange } from "./user-log";

/** The users of a store, as its operator manages them. */
export class Accounts {
  readonly #operator: Author = { kind: "operator", name: operatorName() };

  private constructor(private readonly store: Store) {}

  static async with<Result>(
    location: string,
    work: (accounts: Accounts) => Promise<Result>,
  ): Promise<Result> {
    const store = await openStore(location);
    return work(new Accounts(store)).finally(() => store.close());
  }

  list(): Promise<User[]> {
    return this.store.snapshot((reader) => reader.users());
  }

  /** Creates all of them or none. */
  create(wanted: readonly NewUser[]): Promise<Issued[]> {
    return this.store.transaction((writer) => createUsers(writer, wanted, this.#operator));
  }

  edit(name: string, edit: UserEdit): Promise<User> {
    return this.store.transaction(async (writer) =>
      editUser(writer, await existingUser(writer, name), edit, this.#operator),
    );
  }

  rotateKeys(name: string): Promise<Issued> {
    return this.store.transaction(async (writer) =>
      rotateKeys(writer, await existingUser(writer, name), this.#operator),
    );
  }

  /**
   * The token of a link that signs the user in to the portal, once, and where a server last listened.
   * In a store without users, the user is made first, as a super user.
   */
  link(userName: string): Promise<{ token: Secret; isFirst: boolean; address?: string }> {
    const by = this.#operator;
    return this.store.transaction(async (writer) => {
      const users = await writer.users();
      const isFirst = users.length === 0;
      if (isFirst) await createUsers(writer, [{ userName, role: "super" }], by);
      else if (!users.some((user) => [user.id, user.userName].includes(userName)))
        throw new UserError({
          code: "UserNotFound",
          message: `there is no user ${userName}`,
          fix: "check the name with `dnsform user list`, or run `dnsform user create` first",
        });
      const user = await existingUser(writer, userName);
      if (user.locked)
        throw new UserError({
          code: "UserLocked",
          message: `${user.userName} is locked`,
          fix: "unlock them first",
        });
      await logUserChange(writer, { by, event: "link", after: user });
      return { token: await issueLink(writer, user), isFirst, address: await lastAddress(writer) };
    });
  }
}
