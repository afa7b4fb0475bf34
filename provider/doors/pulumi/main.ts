import { findProjectFolders } from "./project-folder";
import { servePlugin } from "./protocol/server";

const PARENT_CHECK_MS = 2000;

async function main(): Promise<void> {
  const { root, former } = findProjectFolders();
  const server = await servePlugin(root, former);
  const stop = () => void server.stop().finally(() => process.exit());
  process.once("SIGINT", stop).once("SIGTERM", stop);

  // An engine that is killed sends no signal.
  const engine = process.ppid;
  setInterval(() => process.ppid !== engine && stop(), PARENT_CHECK_MS).unref();

  // The engine takes the first line of standard output for the port.
  process.stdout.write(`${server.port}\n`);
}

void main();
