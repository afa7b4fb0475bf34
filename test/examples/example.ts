import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { unignoredFiles } from "../support/checkout";
import { pulumiStack } from "../support/pulumi";
import { scratch } from "../support/scratch";

/** A copy of examples/, placed as in a built checkout. */
export async function copyExamples() {
  const root = scratch();
  const examples = (await unignoredFiles(ROOT)).filter((file) => file.startsWith("examples/"));
  for (const file of ["package.json", ...examples]) cpSync(join(ROOT, file), join(root, file));
  for (const name of ["dist", "node_modules", "plugin"]) symlinkSync(join(ROOT, name), join(root, name));
  return join(root, "examples");
}

/** A stack of the example in `folder`, on `bind` or else on its default backend. */
export async function exampleStack(folder, bind?) {
  const stack = await pulumiStack(folder, { PULUMI_NODEJS_TRANSPILE_ONLY: "true" });
  if (bind) {
    const main = { type: "rfc2136", server: bind.server, key: { file: bind.keyFile } };
    await stack.pulumi("config", "set", "--secret", "dnsform:backends", JSON.stringify({ main }));
  }
  return stack;
}
