import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { PassThrough, Writable } from "node:stream";
import { runProgram } from "../../provider/doors/cli/program";

export const CLI_PATH = join(__dirname, "../../dist/dnsform.js");

/** The shell's store must stay out of a test. Its certificates would take a third of a short run to load. */
export const NOT_INHERITED = { DNSFORM_STORE: undefined, NODE_EXTRA_CA_CERTS: undefined };

export interface CliResult {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface CliOptions {
  /** What the CLI itself reads: DNSFORM_STORE, NO_COLOR. Secrets come from `process.env`. */
  env?: NodeJS.ProcessEnv;
  /** Makes all three streams a terminal, on which the user types this. */
  typed?: string;
}

/** Runs the CLI in this process, which is quick. Give it absolute paths. */
export async function cli(args: string[], { env = {}, typed }: CliOptions = {}): Promise<CliResult> {
  const isTTY = typed !== undefined;
  const printed = { stdout: "", stderr: "" };
  const capture = (name: keyof typeof printed) =>
    new Writable({
      write(chunk, _encoding, done) {
        printed[name] += chunk;
        done();
      },
    });
  const status = await runProgram(args, {
    stdin: Object.assign(new PassThrough().end(typed), { isTTY }),
    stdout: Object.assign(capture("stdout"), { isTTY }),
    stderr: Object.assign(capture("stderr"), { isTTY }),
    env,
  });
  return { status, ...printed };
}

/** Runs the built CLI as a process of its own. `closeStdout` makes its reader leave at once. */
export async function cliProcess(
  args: string[],
  { cwd, env, closeStdout }: { cwd: string; env?: NodeJS.ProcessEnv; closeStdout?: boolean },
): Promise<CliResult> {
  const child = spawn(process.execPath, [CLI_PATH, ...args], {
    cwd,
    env: { ...process.env, ...NOT_INHERITED, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const printed = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (printed.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (printed.stderr += text));
  if (closeStdout) child.stdout.destroy();
  const [status] = await once(child, "close");
  return { status, ...printed };
}
