import { createHash } from "node:crypto";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemCodeOf, UserError } from "../../base/problems";
import type { Ask, Keyring, NegotiatedKey } from "../signer";
import { explainGssError, ticketRejected } from "./failures";
import { loadGssapi, SecurityContext } from "./gssapi";
import type { Identity, Keytab } from "./identity";
import { negotiateKey } from "./tkey";

/** A wrong password that is tried for each of many zones would lock the account. */
const FAILURE_KEPT_MS = 30_000;

/** For the life of the process, since `serve` and `watch` open their backends anew for each run. */
const keyrings = new Map<string, Keyring>();
/** Requests that are under way may still need a key that has been dropped. */
const contexts = new FinalizationRegistry<SecurityContext>((context) => context.release());

export function keyringFor(identity: Identity, server: string): Keyring {
  const { principal, service, password, keytab } = identity;
  const id = createHash("sha256")
    .update(JSON.stringify([server, principal, service, password?.reveal(), keytab]))
    .digest("hex");
  const keyring = keyrings.get(id) ?? new KerberosKeyring(identity, id);
  keyrings.set(id, keyring);
  return keyring;
}

class KerberosKeyring implements Keyring {
  readonly name: string;
  #idle: NegotiatedKey[] = [];
  #lastLogin: Promise<unknown> = Promise.resolve();
  #failure: { readonly error: UserError; readonly until: number } | undefined;

  constructor(
    private readonly identity: Identity,
    private readonly id: string,
  ) {
    this.name = identity.principal ?? `of the ${identity.keytab ? "keytab" : "ticket cache"}`;
  }

  borrow(): NegotiatedKey | undefined {
    this.#idle = this.#idle.filter(({ staleAt }) => Date.now() < staleAt);
    return this.#idle.pop();
  }

  giveBack(key: NegotiatedKey): void {
    this.#idle.push(key);
  }

  async negotiate(ask: Ask, server: string): Promise<NegotiatedKey> {
    const { identity } = this;
    const context = new SecurityContext(await loadGssapi());
    try {
      // One at a time, so that the first failure spares the others.
      const login = this.#lastLogin.then(() => this.#logIn(context));
      this.#lastLogin = login.catch(() => undefined);
      const rejected = (cause: string) => ticketRejected(identity, server, cause);
      const key = await negotiateKey(context, await login, ask, rejected);
      contexts.register(key, context);
      return key;
    } catch (error) {
      context.release();
      throw explainGssError(error, identity);
    }
  }

  async #logIn(context: SecurityContext): Promise<Buffer> {
    const { principal, service, password, keytab } = this.identity;
    if (this.#failure && Date.now() < this.#failure.until) throw this.#failure.error;
    try {
      if (!keytab) return await context.begin({ principal, password }, service);
      return await asFile(keytab, (path) =>
        context.begin({ principal, keytab: { path, cache: this.id } }, service),
      );
    } catch (cause) {
      const error = explainGssError(cause, this.identity);
      if (error instanceof UserError && !error.has("NoTicket"))
        this.#failure = { error, until: Date.now() + FAILURE_KEPT_MS };
      throw error;
    }
  }
}

/** The library reads a keytab only from a file. */
async function asFile<Result>(
  { path, bytes }: Keytab,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  if (path) return use(path);
  const folder = await mkdtemp(join(tmpdir(), "dnsform-")).catch(noRoom);
  try {
    const copy = join(folder, "keytab");
    await writeFile(copy, bytes, { mode: 0o600 }).catch(noRoom);
    return await use(copy);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function noRoom(error: unknown): never {
  throw new UserError({
    code: "UnwritableFile",
    message: `the keytab cannot be copied to ${tmpdir()} (${systemCodeOf(error)})`,
    fix: "set TMPDIR to a folder that can be written",
  });
}
