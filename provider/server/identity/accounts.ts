import { randomBytes, randomUUID } from "node:crypto";
import { UserError } from "../../base/problems";
import { Secret } from "../../base/secret";
import type { User } from "../../model/user";
import { openStore } from "../../store/open";
import type { ServerReader, ServerWriter, Store } from "../../store/store";
import { endSessionsOf, issueLink } from "./sessions";

const NAME = /^[^\s\p{C}/]{1,200}$/u;
const ACCESS_KEY = /^[\w.@+=-]{1,128}$/;

interface NewUser extends Partial<Omit<User, "created">> {
  readonly userName: string;
  readonly secretKey?: Secret;
}

export interface Issued {
  readonly user: User;
  readonly secretKey: Secret;
}

/** The users of a store, as its operator manages them. */
export class Accounts {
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

  /** Creates all of them or none. Keys that are not given are generated. */
  create(wanted: readonly NewUser[]): Promise<Issued[]> {
    return this.store.transaction(async (writer) => {
      const existing = await writer.users();
      const issued: Issued[] = [];
      for (const { secretKey = freshSecret(), ...given } of wanted) {
        const { id = randomUUID(), accessKey = freshAccessKey(), locked = false } = given;
        const user = { ...given, id, accessKey, locked, created: new Date().toISOString() };
        check(user, existing);
        await writer.putUser(user, secretKey);
        existing.push(user);
        issued.push({ user, secretKey });
      }
      return issued;
    });
  }

  rotateKeys(name: string): Promise<Issued> {
    return this.store.transaction(async (writer) => {
      const user = { ...(await existingUser(writer, name)), accessKey: freshAccessKey() };
      const secretKey = freshSecret();
      await writer.putUser(user, secretKey);
      return { user, secretKey };
    });
  }

  /** The token of a link that signs the user in to the portal, once. */
  link(name: string): Promise<Secret> {
    return this.store.transaction(async (writer) => {
      const user = await existingUser(writer, name);
      if (!user.locked) return issueLink(writer, user);
      throw new UserError({
        code: "UserLocked",
        message: `${user.userName} is locked`,
        fix: "unlock them first",
      });
    });
  }

  setLocked(name: string, locked: boolean): Promise<User> {
    return this.store.transaction((writer) => setLocked(writer, name, locked));
  }
}

export async function setLocked(writer: ServerWriter, idOrName: string, locked: boolean): Promise<User> {
  const user = { ...(await existingUser(writer, idOrName)), locked };
  await writer.putUser(user);
  if (locked) await endSessionsOf(writer, user);
  return user;
}

export async function existingUser(reader: ServerReader, idOrName: string): Promise<User> {
  const [user] = [...(await reader.users("id", [idOrName])), ...(await reader.users("name", [idOrName]))];
  if (user) return user;
  throw new UserError({ code: "UserNotFound", message: `User ${idOrName} was not found` });
}

function check({ id, userName, accessKey }: User, existing: readonly User[]): void {
  const refuse = (message: string, fix: string) => new UserError({ code: "InvalidUser", message, fix });
  if (!NAME.test(userName) || !NAME.test(id))
    throw refuse(`"${userName}" cannot be a user's name or id`, "leave out spaces and slashes");
  if (!ACCESS_KEY.test(accessKey))
    throw refuse(`the access key of ${userName} is not valid`, "use letters, digits and _ . @ + = -");
  // A route takes either an id or a name, so neither may stand for two users.
  const rival = existing.find(
    (other) =>
      other.accessKey === accessKey ||
      [other.id, other.userName].some((text) => text === id || text === userName),
  );
  if (rival?.userName === userName)
    throw refuse(`the user ${userName} exists`, "choose another name, or rotate their keys");
  if (rival)
    throw refuse(`${userName} has the id or access key of ${rival.userName}`, "give each user their own");
}

function freshAccessKey(): string {
  return randomBytes(12).toString("hex");
}

function freshSecret(): Secret {
  return new Secret(randomBytes(30).toString("base64url"));
}
