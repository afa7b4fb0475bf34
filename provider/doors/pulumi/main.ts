import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { servePlugin } from "./protocol/server";

const PARENT_CHECK_MS = 2000;
const PROJECT_FILES = ["Pulumi.yaml", "Pulumi.yml", "Pulumi.json"];

async function main(): Promise<void> {
  const server = await servePlugin(findProject(process.cwd()) ?? process.cwd());
  const stop = () => void server.stop().finally(() => process.exit());
  process.once("SIGINT", stop).once("SIGTERM", stop);

  // An engine that is killed sends no signal.
  const engine = process.ppid;
  setInterval(() => process.ppid !== engine && stop(), PARENT_CHECK_MS).unref();

  // The engine takes the first line of standard output for the port.
  process.stdout.write(`${server.port}\n`);
}

/** Plugins start in the program's folder, which `main` in Pulumi.yaml may put below the project's. */
function findProject(folder: string): string | undefined {
  if (PROJECT_FILES.some((file) => existsSync(join(folder, file)))) return folder;
  return folder === dirname(folder) ? undefined : findProject(dirname(folder));
}

void main();
