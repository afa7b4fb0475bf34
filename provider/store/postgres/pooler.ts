import type { ClientConfig } from "pg";
import { Connection } from "./connection";

/** A full pool in session mode keeps a further client waiting. */
const WAIT_MS = 3000;

/**
 * Whether a pooler lends the server's sessions out by the transaction. No pooler says so, but then either one
 * client meets two sessions, or two clients meet one.
 */
export async function sharesSessions(
  first: Connection,
  config: ClientConfig,
  label: string,
): Promise<boolean> {
  if (first.isDirect) return false;
  if (!(await first.keepsSession())) return true;
  const brief = { ...config, connectionTimeoutMillis: WAIT_MS, query_timeout: WAIT_MS };
  const second = await Connection.open(brief, label).catch(() => undefined);
  await second?.close();
  return second?.session.pid === first.session.pid || !(await first.keepsSession());
}
