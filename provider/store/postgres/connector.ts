import { type ClientConfig, DatabaseError } from "pg";
import { systemCodeOf } from "../../base/problems";
import type { Address, Host, Target } from "./address";
import { Connection } from "./connection";
import { connectFailure, type FailedTry, sharedSessions } from "./failures";
import { sharesSessions } from "./pooler";

const CANNOT_CONNECT_NOW = "57P03";
/** Failures that come before the server could have said whether it wants TLS. */
const NO_ANSWER = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH|ETIMEDOUT)$/;

/** Why a server is not the target, if it is not. */
const OBJECTIONS: Readonly<Record<Target, (connection: Connection) => string | false>> = {
  any: () => false,
  "prefer-standby": () => false,
  "read-write": ({ session }) => session.readOnly && "it is read-only",
  "read-only": ({ session }) => !session.readOnly && "it is not read-only",
  primary: ({ session }) => session.standby && "it is a standby",
  standby: ({ session }) => !session.standby && "it is not a standby",
};

/** Finds the server as psql does: host after host, each with or without TLS as `sslmode` has it. */
export class Connector {
  readonly #poolerChecks = new Map<Host, Promise<boolean>>();

  constructor(private readonly address: Address) {}

  async open(): Promise<Connection> {
    const { label, hosts, target } = this.address;
    const failed: FailedTry[] = [];
    for (const host of hosts) {
      const reached = await this.#reach(host, failed);
      if (!reached) {
        // A server that turns the login down has the last word.
        const last = failed.at(-1)?.error;
        if (last instanceof DatabaseError && last.code !== CANNOT_CONNECT_NOW) break;
        continue;
      }
      const objection = OBJECTIONS[target](reached.connection);
      if (!objection) return this.#prepare(host, reached.connection, reached.config);
      failed.push({ ...host, error: objection });
      await reached.connection.close();
    }
    throw connectFailure(label, failed);
  }

  async #reach(host: Host, failed: FailedTry[]) {
    const { label, login, tls, timeoutMs } = this.address;
    for (const encrypted of host.host.startsWith("/") ? [false] : tls.tries) {
      try {
        const config = {
          ...login,
          ...host,
          ssl: encrypted && tls.options(),
          connectionTimeoutMillis: timeoutMs,
        };
        return { config, connection: await Connection.open(config, label) };
      } catch (error) {
        failed.push({ ...host, error });
        const isTimeout = error instanceof Error && error.message === "timeout expired";
        if (isTimeout || NO_ANSWER.test(systemCodeOf(error) ?? "")) break;
      }
    }
    return undefined;
  }

  async #prepare(host: Host, connection: Connection, config: ClientConfig): Promise<Connection> {
    const { label } = this.address;
    try {
      const check = this.#poolerChecks.get(host) ?? sharesSessions(connection, config, label);
      this.#poolerChecks.set(host, check);
      // This comes first, since the settings would stay behind for the pooler's other clients.
      if (await check) throw sharedSessions(label);
      await connection.configure();
      return connection;
    } catch (error) {
      this.#poolerChecks.delete(host);
      await connection.close();
      throw error;
    }
  }
}
