import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { type handleUnaryCall, Server, ServerCredentials } from "@grpc/grpc-js";
import { makeCertificate } from "./certificate";
import type { Handlers } from "./handlers";
import { CONTROLLER_SERVICE, PROVIDER_SERVICE, type Request } from "./messages";

export const PROTOCOL_VERSION = "6";

/** A socket's path may have 103 bytes on macOS, and must pass through a URL and the handshake's line. */
const FIT_FOR_SOCKET = /^\/[\w./-]{0,79}$/;

export interface PluginServer {
  /** The line that tells Terraform where to connect, and whom to trust. */
  readonly handshake: string;
  /** Lets the writes under way finish, and releases everything. */
  stop(): Promise<void>;
}

/** With Terraform's certificate, only its holder may connect. */
export async function servePlugin(
  handlers: Handlers,
  clientCertificate: string | undefined,
  onShutdown: () => void,
): Promise<PluginServer> {
  // A request holds a zone's records up to three times.
  const server = new Server({ "grpc.max_receive_message_length": -1, "grpc.enable_channelz": 0 });
  const unary =
    (handle: (request: Request) => Promise<object>): handleUnaryCall<Request, object> =>
    (call, reply) =>
      void handle(call.request).then((response) => reply(null, response), reply);
  const calls = Object.entries(handlers.calls).map(([name, handle]) => [name, unary(handle)] as const);
  server.addService(PROVIDER_SERVICE, Object.fromEntries(calls));
  const shutdown: handleUnaryCall<object, object> = (_, reply) => {
    reply(null, {});
    onShutdown();
  };
  server.addService(CONTROLLER_SERVICE, { shutdown });

  const { credentials, identity } = secure(clientCertificate);
  const folder = makeSocketFolder();
  const socket = folder && join(folder, "socket");
  const bind = promisify(server.bindAsync.bind(server));
  const port = await bind(socket ? `unix:${socket}` : "127.0.0.1:0", credentials);
  const address = socket ? `unix|${socket}` : `tcp|127.0.0.1:${port}`;

  return {
    handshake: `1|${PROTOCOL_VERSION}|${address}|grpc|${identity}`,
    async stop() {
      // The connection that is open outlives its socket's name, and still carries the last answers.
      if (folder) rmSync(folder, { recursive: true, force: true });
      await handlers.close();
      await promisify(server.tryShutdown.bind(server))();
    },
  };
}

function secure(clientCertificate: string | undefined) {
  if (!clientCertificate) return { credentials: ServerCredentials.createInsecure(), identity: "" };
  const { certificate, key } = makeCertificate();
  const pair = { cert_chain: Buffer.from(certificate.toString()), private_key: Buffer.from(key) };
  return {
    credentials: ServerCredentials.createSsl(Buffer.from(clientCertificate), [pair], true),
    // Terraform refuses padding.
    identity: certificate.raw.toString("base64").replaceAll("=", ""),
  };
}

/** A folder that only this user may enter, or nothing where a loopback port must do. */
function makeSocketFolder(): string | undefined {
  if (process.platform === "win32") return undefined;
  for (const parent of [tmpdir(), "/tmp"].filter((path) => FIT_FOR_SOCKET.test(path))) {
    try {
      return mkdtempSync(join(parent, "dnsform-"));
    } catch {
      // It is missing or read-only, and the next may not be.
    }
  }
  return undefined;
}
