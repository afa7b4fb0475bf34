import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { run } from "./pulumi";

/** The files that git tracks or would add. */
export async function unignoredFiles(folder: string): Promise<string[]> {
  const listing = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], folder);
  return listing.split("\0").filter((file) => file !== "" && existsSync(join(folder, file)));
}

/** Makes `folder` a repository with no commits that holds the working tree. */
export async function copyCheckout(folder: string): Promise<void> {
  for (const file of await unignoredFiles(ROOT)) cpSync(join(ROOT, file), join(folder, file));
  await run("git", ["init", "--quiet"], folder);
}
