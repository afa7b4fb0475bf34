import { once } from "node:events";
import { createSecureContext } from "node:tls";
import { startServer, type ServerOptions } from "../../rest/server";
import { systemCodeOf, UserError } from "../../../base/problems";
import { readTextFile } from "../../../base/text-file";
import { loadManifest } from "../../../project/load";
import { finishRequest } from "../../../server/change-requests/finish";
import { type ServerContext, openContext } from "../../../server/context";
import { Worker } from "../../../server/queue/worker";
import { finishRecordChange } from "../../../server/records/finish";
import { renewZonePolicies } from "../../../server/zones/policy";
import { runSyncSchedules } from "../../../server/zones/schedules";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { printableJson } from "../printable";
import { storeOf } from "../project";
import { untilStopped } from "../signals";
import type { Terminal } from "../terminal";

interface ServeOptions extends ProjectOptions, Omit<ServerOptions, "tls"> {
  readonly tlsCert?: string;
  readonly tlsKey?: string;
}

export async function serve(options: ServeOptions, terminal: Terminal): Promise<ExitStatus> {
  const { backends, defaultBackend, policy, notify } = loadManifest(options.file);
  const tls = readTls(options);
  const worker = new Worker({ recordChange: finishRecordChange, batch: finishRequest });
  const log: ServerContext["log"] = (level, message, fields) =>
    void terminal.err.stream.write(
      `${printableJson({ time: new Date().toISOString(), level, message, ...fields })}\n`,
    );
  const context = await openContext({
    backends,
    defaultBackend,
    policy,
    notify,
    store: storeOf(options, terminal),
    log,
    wake: () => worker.wake(),
  });
  try {
    await renewZonePolicies(context);
    await untilStopped(async (stopped) => {
      const server = await startServer(context, { ...options, tls });
      await terminal.out.print([`Listening on ${server.url}`]);
      await Promise.all([
        worker.run(context, stopped),
        runSyncSchedules(context, stopped),
        (stopped.aborted ? Promise.resolve() : once(stopped, "abort")).then(() => server.close()),
      ]);
    });
  } finally {
    await context.store.close();
  }
  return EXIT.fine;
}

function readTls({ tlsCert, tlsKey }: ServeOptions): ServerOptions["tls"] {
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
