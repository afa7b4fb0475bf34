import { runGit } from "./run-git";

/** The contents of those of these files that git has, by their IDs. */
export function readBlobs(root: string, ids: readonly string[]): Map<string, Buffer> {
  const { output } = runGit(root, ["cat-file", "--batch"], ids.map((id) => `${id}\n`).join(""));
  const blobs = new Map<string, Buffer>();
  for (let at = 0, end; (end = output.indexOf("\n", at)) >= 0;) {
    const [id = "", , size] = output.toString("latin1", at, end).split(" ");
    at = end + 1;
    if (size === undefined) continue;
    blobs.set(id, output.subarray(at, at + Number(size)));
    at += Number(size) + 1;
  }
  return blobs;
}
