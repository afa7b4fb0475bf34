import { connect, isIP, type Socket } from "node:net";
import { setTimeout as pause } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { Client } from "ldapts";
import { isLoopback } from "../../base/is-loopback";
import type { LdapConfig } from "../../model/sign-in-config";

const TIMEOUT_MS = 10_000;

/** Lends `work` one connection, with TLS as the settings ask. `ca` is the text of the PEM file. */
export async function withLdapConnection<Result>(
  { url, startTls, ca }: Pick<LdapConfig, "url" | "startTls" | "ca">,
  work: (client: Client) => Promise<Result>,
): Promise<Result> {
  const parsed = new URL(url);
  const host = parsed.hostname.replace(/^\[|\]$/g, "");
  // Without `host`, StartTLS would check the certificate against "localhost".
  const tls = { host, ca, servername: isIP(host) ? undefined : host };
  const isSecure = parsed.protocol === "ldaps:";

  // The client would replace a lost connection by itself, with one that has neither StartTLS nor our bind.
  let socket: Socket | undefined;
  const dial = (port: number) => {
    if (socket) throw new Error("the connection was lost");
    return (socket = isSecure ? connectTls({ ...tls, port }) : connect({ host, port }));
  };
  const client = new Client({
    url,
    timeout: TIMEOUT_MS,
    connectTimeout: TIMEOUT_MS,
    ...(isSecure
      ? { createSecureConnection: dial as typeof connectTls }
      : { createConnection: dial as typeof connect }),
  });
  try {
    if (!isSecure && (startTls ?? (ca !== undefined || !isLoopback(parsed))))
      await Promise.race([client.startTLS(tls), handshakeTimeout()]);
    const result = await work(client);
    await client.unbind().catch(() => undefined);
    return result;
  } finally {
    socket?.destroy();
  }
}

/** The client's own limits leave the handshake out. */
async function handshakeTimeout(): Promise<never> {
  await pause(TIMEOUT_MS, undefined, { ref: false });
  throw new Error("StartTLS timed out");
}
