import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { engineEnvironment } from "../../tools/pulumi/environment";
import { ROOT } from "../../tools/run";
import { scratch, writeFiles } from "./scratch";

export interface PulumiProject {
  folder: string;
  env: NodeJS.ProcessEnv;
  /** Runs the real engine. Gives all that it printed, or rejects with that as the message. */
  pulumi(...args: string[]): Promise<string>;
  up(...flags: string[]): Promise<string>;
}

interface SecretsProvider {
  url: string;
  env: NodeJS.ProcessEnv;
}

const PASSPHRASE: SecretsProvider = { url: "passphrase", env: {} };

/**
 * A scratch project that uses the built package, with its stack selected.
 * The program is `index.ts` or `Main.yaml`, given here or written later.
 */
export function pulumiProject(
  runtime: "nodejs" | "yaml",
  files: Record<string, string> = {},
  secrets = PASSPHRASE,
) {
  // Above the project, because the Node host walks every package below it on each run.
  const parent = scratch();
  link(ROOT, join(parent, "node_modules/pulumi-dnsform"));
  link(join(ROOT, "node_modules/@pulumi"), join(parent, "node_modules/@pulumi"));

  const folder = join(parent, "project");
  const plugins = { providers: [{ name: "dnsform", path: "../node_modules/pulumi-dnsform/plugin" }] };
  writeFiles(folder, { "Pulumi.yaml": JSON.stringify({ name: "project", runtime, plugins }), ...files });
  return pulumiStack(folder, { PULUMI_NODEJS_TRANSPILE_ONLY: "true" }, secrets);
}

/** A new stack named "test" for the project in `folder`, on a file backend of its own. */
export async function pulumiStack(
  folder: string,
  extraEnv: NodeJS.ProcessEnv = {},
  secrets = PASSPHRASE,
): Promise<PulumiProject> {
  const env = { ...engineEnvironment(scratch()), ...secrets.env, ...extraEnv };
  const pulumi = (...args: string[]) => run("pulumi", ["--non-interactive", ...args], folder, env);
  await pulumi("stack", "init", "test", "--secrets-provider", secrets.url);
  return { folder, env, pulumi, up: (...flags) => pulumi("up", "--yes", ...flags) };
}

/** Gives both streams of a command, or rejects with them. */
export async function run(command: string, args: string[], cwd: string, env = process.env): Promise<string> {
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => (output += text));
  }
  const [status, signal] = await once(child, "close");
  if (status !== 0) throw new Error(`${command} ended with ${signal ?? status}:\n${output}`);
  return output;
}

function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}
