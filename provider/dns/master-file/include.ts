import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { FileTree } from "../../base/file-tree";
import { MAX_INCLUDE_DEPTH } from "../../base/limits";
import { UserError } from "../../base/problems";

/**
 * The file that `$INCLUDE written` means. `chain` holds the files being read, the outermost first.
 *
 * BIND starts from its working directory, which no file records. So each likely folder is tried,
 * and a path that fits two different files is refused.
 */
export function findInclude(
  written: string,
  chain: readonly string[],
  root: string,
  files: FileTree,
): string {
  const realPathOf = (path: string) => files.realPath(path);
  const refuse = (code: string, cause: string, fix: string) =>
    new UserError({ code, message: `the included file "${written}" ${cause}`, fix });
  const outside = () =>
    refuse(
      "IncludeOutsideRoot",
      `is outside ${files.label(root)}`,
      "run import from a folder above both files; a manifest or a backend's directory must be in such a folder",
    );

  if (chain.length > MAX_INCLUDE_DEPTH) {
    throw refuse("IncludeTooDeep", `is nested more than ${MAX_INCLUDE_DEPTH} deep`, "nest fewer files");
  }
  const folders = [...chain.slice(-1), ...chain.slice(0, 1)].map((file) => dirname(file)).concat(root);
  const candidates = isAbsolute(written) ? [written] : folders.map((folder) => join(folder, written));
  const realRoot = realPathOf(root);
  const existing = candidates.filter((path) => files.kindOf(path));
  const [found, ...others] = existing.filter((path) => isInside(realPathOf(path), realRoot));

  if (found === undefined) {
    // What is outside gets one answer whether it exists or not.
    if (existing.length > 0 || !candidates.some((path) => isInside(path, root))) throw outside();
    throw refuse("IncludeNotFound", "does not exist", "give its path from the folder of this file");
  }
  const real = realPathOf(found);
  const rival = others.find((path) => realPathOf(path) !== real);
  if (rival)
    throw refuse(
      "AmbiguousInclude",
      `could be ${files.label(found)} or ${files.label(rival)}`,
      "rename one of them",
    );
  if (files.kindOf(real) !== "file") throw refuse("IncludeNotFound", "is not a plain file", "check the path");
  if (chain.some((file) => realPathOf(file) === real)) {
    throw refuse("IncludeCycle", "is already being read, so it would include itself", "remove this line");
  }
  return found;
}

export function isInside(path: string, folder: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== ".." && !isAbsolute(steps);
}
