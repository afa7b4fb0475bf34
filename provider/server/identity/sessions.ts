import { createHash, randomBytes } from "node:crypto";
import { Secret } from "../../base/secret";
import type { User } from "../../model/user";
import type { Collection, ServerReader, ServerWriter, Store } from "../../store/store";
import { Refusal } from "../refusal";

export const SESSION_SECONDS = 12 * 3600;
export const LINK_SECONDS = 15 * 60;
export const BROWSER_SECONDS = 90 * 24 * 3600;

/** The store holds a token's digest, so that a copy of the store signs nobody in. */
interface Grant {
  readonly digest: string;
  readonly userId: string;
  /** As `Date.now()` counts. */
  readonly expires: number;
}

const keysOf = ({ digest, userId }: Grant) => ({ id: digest, parent: userId });
const SESSIONS: Collection<Grant> = { kind: "session", keysOf };
const LINKS: Collection<Grant> = { kind: "signInLink", keysOf };
/** Where a user has given the right password before. These sign nobody in. */
const BROWSERS: Collection<Grant> = { kind: "knownBrowser", keysOf };

/** The browsers that are signed in. They live in the store, so that any of several servers can answer. */
export class Sessions {
  constructor(private readonly store: Store) {}

  /** Nobody, once the session has ended or its user is locked. */
  userOf(token: string): Promise<User | undefined> {
    return this.store.snapshot((reader) => holderOf(reader, SESSIONS, token));
  }

  /** Uses a one-time link up, and gives the token of a new session. */
  redeem(link: string): Promise<Secret> {
    return this.store.transaction(async (writer) => {
      const user = await holderOf(writer, LINKS, link);
      if (!user)
        throw new Refusal("unauthenticated", "This link has been used, or has expired. Ask for a new one.");
      await writer.deleteDocuments(LINKS, { ids: [digestOf(link)] });
      return issueSession(writer, user);
    });
  }

  end(token: string): Promise<void> {
    return this.store.transaction((writer) => writer.deleteDocuments(SESSIONS, { ids: [digestOf(token)] }));
  }
}

export function issueSession(writer: ServerWriter, user: User): Promise<Secret> {
  return issue(writer, SESSIONS, user, SESSION_SECONDS);
}

export function issueBrowserToken(writer: ServerWriter, user: User): Promise<Secret> {
  return issue(writer, BROWSERS, user, BROWSER_SECONDS);
}

export function userOfBrowser(reader: ServerReader, token: string): Promise<User | undefined> {
  return holderOf(reader, BROWSERS, token);
}

export function issueLink(writer: ServerWriter, user: User): Promise<Secret> {
  return issue(writer, LINKS, user, LINK_SECONDS);
}

/** So that unlocking a user brings none of them back. */
export async function endSessionsOf(writer: ServerWriter, { id }: User): Promise<void> {
  for (const grants of [SESSIONS, LINKS, BROWSERS]) await writer.deleteDocuments(grants, { parent: id });
}

async function issue(
  writer: ServerWriter,
  grants: Collection<Grant>,
  user: User,
  seconds: number,
): Promise<Secret> {
  const expired = (await writer.documents(grants, { parent: user.id })).filter(
    ({ body }) => body.expires <= Date.now(),
  );
  if (expired.length > 0)
    await writer.deleteDocuments(grants, { ids: expired.map(({ body }) => body.digest) });
  const token = randomBytes(32).toString("base64url");
  await writer.putDocument(grants, {
    digest: digestOf(token),
    userId: user.id,
    expires: Date.now() + seconds * 1000,
  });
  return new Secret(token);
}

async function holderOf(
  reader: ServerReader,
  grants: Collection<Grant>,
  token: string,
): Promise<User | undefined> {
  const grant = await reader.document(grants, digestOf(token));
  const [user] = grant && grant.expires > Date.now() ? await reader.users("id", [grant.userId]) : [];
  return user?.locked ? undefined : user;
}

function digestOf(token: string): string {
  return createHash("sha256").update(token).digest("base64url");
}
