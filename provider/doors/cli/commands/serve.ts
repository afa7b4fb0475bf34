import { once } from "node:events";
import { createSecureContext } from "node:tls";
import { systemCodeOf, UserError } from "../../../base/problems";
import { readTextFile } from "../../../base/text-file";
import { openServer, type Server } from "../../../server/server";
import { portal } from "../../portal/portal";
import { listenOn, type ListenOptions } from "../../rest/listen";
import { loadOwnManifest } from "../manifest";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { printableJson } from "../printable";
import { storeOf } from "../project";
import { untilStopped } from "../signals";
import type { Terminal } from "../terminal";

interface ServeOptions extends ProjectOptions, Omit<ListenOptions, "tls"> {
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

export async function serve(options: ServeOptions, terminal: Terminal): Promise<ExitStatus> {
  const { backends, defaultBackend, policy, notify, signIn } = loadOwnManifest(options.file);
  const tls = readTls(options);
  const log: Server["log"] = (level, message, fields) =>
    void terminal.err.stream.write(
      `${printableJson({ time: new Date().toISOString(), level, message, ...fields })}\n`,
    );
  const server = await openServer({
    backends,
    defaultBackend,
    policy,
    notify,
    signIn,
    store: storeOf(options, terminal),
    log,
  });
  await untilStopped(async (stopped) => {
    const listener = await listenOn(server, { ...options, tls }, portal);
    await server.listensAt(listener.url).catch(async (error: unknown) => {
      await listener.close();
      throw error;
    });
    await terminal.out.print([`Listening on ${listener.url}`]);
    const ended = stopped.aborted ? Promise.resolve() : once(stopped, "abort");
    await Promise.all([server.run(stopped), ended.then(() => listener.close())]);
  }).finally(() => server.close());
  return EXIT.fine;
}

function readTls({ tlsCert, tlsKey }: ServeOptions): ListenOptions["tls"] {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  const fix = "give --tls-cert a PEM certificate chain, and --tls-key its private key";
  if (tlsCert === undefined || tlsKey === undefined)
    throw new UserError({ code: "InvalidValue", message: "TLS needs two files", fix });
  const tls = { cert: readTextFile(tlsCert), key: readTextFile(tlsKey) };
  try {
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new UserError({
      code: "InvalidValue",
      message: `the TLS files cannot be used (${systemCodeOf(error)})`,
      fix,
    });
  }
}
