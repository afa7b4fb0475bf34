import { Client, type QueryResult, type QueryResultRow } from "pg";
import type { Address } from "./address";
import { connectFailure, queryFailure } from "./failures";

export const SCHEMA = "dnsform";

const CONNECT_TIMEOUT_MS = 15_000;

const SETTINGS = {
  search_path: SCHEMA,
  // A run holds its locks on an idle connection for as long as DNS takes.
  idle_session_timeout: "0",
  // The server frees the locks of a machine that vanished after about a minute, instead of hours.
  tcp_keepalives_idle: "30",
  tcp_keepalives_interval: "10",
  tcp_keepalives_count: "3",
  // Rows that were just loaded have no statistics, and the planner would scan all of them for each page.
  enable_seqscan: "off",
  enable_bitmapscan: "off",
  jit: "off",
};

// The join leaves out settings that an older server lacks.
const CONFIGURE =
  "select set_config(name, value, false) from json_each_text($1) join pg_settings on name = key";

/** One session, whose failures are explained. Once lost, it stays lost. */
export class Connection {
  #loss?: Error;

  private constructor(
    private readonly client: Client,
    private readonly label: string,
  ) {
    // Without a listener, a connection that breaks while idle would end the process.
    client.on("error", (error) => (this.#loss ??= error));
  }

  static async open({ url, label }: Address): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      const client = new Client({
        connectionString: url,
        fallback_application_name: "dnsform",
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        keepAlive: true,
        keepAliveInitialDelayMillis: 30_000,
      });
      connection = new Connection(client, label);
      await client.connect();
      await client.query(CONFIGURE, [JSON.stringify(SETTINGS)]);
      return connection;
    } catch (error) {
      await connection?.close();
      throw connectFailure(label, error);
    }
  }

  get isLost(): boolean {
    return this.#loss !== undefined;
  }

  async query<Row extends QueryResultRow>(
    text: string,
    values: readonly unknown[] = [],
  ): Promise<QueryResult<Row>> {
    try {
      if (this.#loss) throw this.#loss;
      return await this.client.query<Row>(text, [...values]);
    } catch (error) {
      throw queryFailure(this.label, error);
    }
  }

  /** The server then rolls back, and frees the session's locks. */
  close(): Promise<void> {
    this.#loss ??= new Error("the connection was closed");
    return this.client.end();
  }
}
