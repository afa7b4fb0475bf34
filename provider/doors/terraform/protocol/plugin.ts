import { messageOf } from "../../../base/problems";
import { Handlers, type LoadProvider } from "./handlers";
import { PROTOCOL_VERSION, servePlugin } from "./server";

/** No secret: it only tells a plugin that Terraform started it. */
const MAGIC_COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";
const PARENT_CHECK_MS = 200;

/** Makes this process a provider, until Terraform ends it or is gone. */
export async function runPlugin(load: LoadProvider): Promise<void> {
  const { env, stdout, stderr, ppid: terraform } = process;
  if (env.TF_PLUGIN_MAGIC_COOKIE !== MAGIC_COOKIE)
    fail(
      "this is a provider, which Terraform or OpenTofu starts; run dnsform terraform install to set it up",
    );
  if (!env.PLUGIN_PROTOCOL_VERSIONS?.split(",").includes(PROTOCOL_VERSION))
    fail(`the provider speaks plugin protocol ${PROTOCOL_VERSION}; use Terraform 1.1 or later, or OpenTofu`);

  // Ctrl-C reaches the whole process group. Terraform passes it on as StopProvider, and waits for what was written.
  process.on("SIGINT", () => undefined);
  // Standard output is for the handshake alone, whatever a backend's module prints.
  const announce = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  // Once Terraform is gone, a line of log must not end the process in the middle of a write.
  stderr.on("error", () => undefined);

  let stopping: Promise<void> | undefined;
  const stop = () => void (stopping ??= server.stop().then(() => process.exit(), fail));
  const server = await servePlugin(new Handlers(load, process.cwd()), env.PLUGIN_CLIENT_CERT, stop).catch(
    fail,
  );
  process.on("SIGTERM", stop).on("SIGHUP", stop);
  // A Terraform that is killed sends no signal. If that was before this process looked, the handshake finds no reader.
  setInterval(() => process.ppid !== terraform && stop(), PARENT_CHECK_MS).unref();
  stdout.on("error", stop);
  announce(`${server.handshake}\n`);
}

function fail(cause: unknown): never {
  process.stderr.write(`dnsform: ${messageOf(cause)}\n`);
  process.exit(1);
}
