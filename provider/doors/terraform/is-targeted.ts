import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";

/** `-exclude` and the `-file` forms are OpenTofu's. */
const LEAVES_OUT = /(?:^|[\s\0"'])--?(?:target|exclude)(?:-file)?(?:[=\s\0"']|$)/;

/** Whether the run leaves resources out. The protocol does not say, so this reads the flags that Terraform was given. */
export async function isTargeted(terraform: number, env: NodeJS.ProcessEnv): Promise<boolean> {
  const flags = [
    await commandLineOf(terraform),
    env.TF_CLI_ARGS,
    env.TF_CLI_ARGS_plan,
    env.TF_CLI_ARGS_apply,
  ];
  return LEAVES_OUT.test(flags.join(" "));
}

function commandLineOf(pid: number): Promise<string> {
  return readFile(`/proc/${pid}/cmdline`, "utf8")
    .catch(async () => (await promisify(execFile)("ps", ["-ww", "-o", "args=", "-p", String(pid)])).stdout)
    .catch(() => "");
}
