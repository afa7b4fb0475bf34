import { existsSync, lstatSync } from "node:fs";
import { dirname, join, parse, resolve, sep } from "node:path";
import { DISK } from "../../base/file-tree";
import { UserError } from "../../base/problems";

/**
 * The top folder of the repository that holds a path. No link within a repository is followed, and git is not
 * asked to search: either would let a change choose which repository is trusted.
 */
export function repositoryOf(path: string): string {
  const absolute = resolve(path);
  let at = parse(absolute).root;
  let root = nearest(at);
  for (const step of absolute.slice(at.length).split(sep)) {
    const next = join(at, step);
    if (DISK.kindOf(next) !== "folder" || (root && lstatSync(next).isSymbolicLink())) break;
    at = DISK.realPath(next);
    root = nearest(at);
  }
  if (root) return root;
  throw new UserError({
    code: "NotARepository",
    message: "this is not in a git repository",
    fix: "run it in a clone, or give the path of a copy in place of git:",
    place: { file: path },
  });
}

function nearest(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : nearest(dirname(folder));
}
