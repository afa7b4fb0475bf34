import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve, sep } from "node:path";
import type { FileTree } from "../../base/file-tree";
import { messageOf, systemCodeOf, unlessInvalid, UserError } from "../../base/problems";
import { isInside } from "../../dns/master-file/include";
import { isPath, type ModuleSource } from "../../model/backend-settings/module";
import { repositoryOf } from "./repository-of";

const CODE = /\.(?:[cm]?[jt]s|json|node|wasm)$/;

/**
 * Where to import a revision's module from, so that nothing of the working tree's runs. Its code, and the code in and
 * below its manifest's folder, is copied to a private folder. Packages are those that are installed with dnsform.
 */
export function checkOutModule(
  specifier: string,
  directory: string,
  revision: FileTree,
): Pick<ModuleSource, "specifier" | "directory"> {
  if (!isPath(specifier)) return { specifier, directory: writing(makeFolder) };
  const root = repositoryOf(directory);
  const path = revision.realPath(resolve(directory, specifier));
  if (!isInside(path, root)) return { specifier: path, directory: dirname(path) };
  if (!revision.kindOf(path)) {
    throw new UserError({
      code: "ModuleNotFound",
      message: `there is no file ${revision.label(path)}, and the working tree's is not trusted`,
      fix: "give its whole name and commit it, or install it as a package",
    });
  }
  const project = revision.realPath(directory);
  const own = revision.kindOf(path) === "folder" ? path : dirname(path);
  const top = isInside(path, project) ? project : own;
  // These say whether a .js file is an ES module.
  const above = foldersUpTo(top, root).map((folder) => join(folder, "package.json"));
  const files = [...above.filter((file) => revision.kindOf(file) === "file"), ...codeIn(top, revision)];
  return writing(() => {
    const folder = makeFolder();
    const copyOf = (file: string) => join(folder, relative(root, file));
    for (const file of files) {
      mkdirSync(dirname(copyOf(file)), { recursive: true });
      writeFileSync(copyOf(file), revision.read(file));
    }
    return { specifier: copyOf(path), directory: folder };
  });
}

/** Links to folders are not followed, since they may run in circles. */
function codeIn(folder: string, revision: FileTree): string[] {
  return (unlessInvalid(() => revision.list(folder)) ?? []).flatMap((name) => {
    const path = join(folder, name);
    const kind = revision.kindOf(path);
    if (dirname(path) !== folder) return [];
    if (kind === "file") return CODE.test(name) ? path : [];
    return kind === "folder" && name !== "node_modules" && revision.realPath(path) === path
      ? codeIn(path, revision)
      : [];
  });
}

function foldersUpTo(folder: string, root?: string): string[] {
  return folder === root || folder === dirname(folder)
    ? [folder]
    : [folder, ...foldersUpTo(dirname(folder), root)];
}

/** An empty folder for the length of the process, from which Node finds this dnsform and the packages beside it. */
function makeFolder(): string {
  const outer = mkdtempSync(join(tmpdir(), "dnsform-module-"));
  process.once("exit", () => rmSync(outer, { recursive: true, force: true }));
  const folders = foldersUpTo(__dirname);
  const dnsform = folders.find((folder) => existsSync(join(folder, "plugin"))) ?? __dirname;
  const packages = folders.findLast((folder) => folder.endsWith(`${sep}node_modules`));
  symlinkSync(packages ?? join(dnsform, "node_modules"), join(outer, "node_modules"), "junction");
  mkdirSync(join(outer, "trusted/node_modules"), { recursive: true });
  symlinkSync(dnsform, join(outer, "trusted/node_modules/pulumi-dnsform"), "junction");
  mkdirSync(join(outer, "trusted/revision"));
  writeFileSync(join(outer, "trusted/package.json"), "{}");
  return join(outer, "trusted/revision");
}

function writing<Result>(write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    if (systemCodeOf(error) === undefined) throw error;
    const message = `the trusted module cannot be copied out of git (${messageOf(error)})`;
    throw new UserError({
      code: "UnwritableFile",
      message,
      fix: "set TMPDIR to a folder that you may write",
    });
  }
}
