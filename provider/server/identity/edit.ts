import { randomBytes, randomUUID } from "node:crypto";
import { UserError } from "../../base/problems";
import { Secret } from "../../base/secret";
import type { User } from "../../model/user";
import { sameFields } from "../../planner/governance";
import type { ServerReader, ServerWriter } from "../../store/store";
import { endSessionsOf } from "./sessions";
import { type Author, logUserChange } from "./user-log";

// Every door changes users through these, so that every change is logged.

const NAME = /^[^\s\p{C}/]{1,200}$/u;
const ACCESS_KEY = /^[\w.@+=-]{1,128}$/;

/** Keys that are not given are generated. */
export interface NewUser extends Partial<Omit<User, "created">> {
  readonly userName: string;
  readonly secretKey?: Secret;
}

/** A field that is given as `undefined` is removed. */
export type UserEdit = Partial<Omit<User, "id" | "userName" | "accessKey" | "created">>;

export interface Issued {
  readonly user: User;
  readonly secretKey: Secret;
}

export async function createUsers(
  writer: ServerWriter,
  wanted: readonly NewUser[],
  by: Author,
): Promise<Issued[]> {
  const existing = await writer.users();
  const issued: Issued[] = [];
  for (const { secretKey = freshSecret(), ...given } of wanted) {
    const { id = randomUUID(), accessKey = freshAccessKey(), locked = false } = given;
    const user = { ...given, id, accessKey, locked, created: new Date().toISOString() };
    check(user, existing);
    await writer.putUser(user, secretKey);
    await logUserChange(writer, { by, event: "create", after: user });
    existing.push(user);
    issued.push({ user, secretKey });
  }
  return issued;
}

export async function editUser(
  writer: ServerWriter,
  before: User,
  edit: UserEdit,
  by: Author,
): Promise<User> {
  const after = { ...before, ...edit };
  if (sameFields(before, after)) return before;
  await writer.putUser(after);
  if (after.locked) await endSessionsOf(writer, after);
  await logUserChange(writer, { by, event: "update", before, after });
  return after;
}

export async function rotateKeys(writer: ServerWriter, before: User, by: Author): Promise<Issued> {
  const [user, secretKey] = [{ ...before, accessKey: freshAccessKey() }, freshSecret()];
  await writer.putUser(user, secretKey);
  await logUserChange(writer, { by, event: "keys", before, after: user });
  return { user, secretKey };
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
