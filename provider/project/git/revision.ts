import { existsSync, lstatSync, readlinkSync } from "node:fs";
import { dirname, extname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import type { FileTree } from "../../base/file-tree";
import { problemsOf, unlessInvalid, UserError } from "../../base/problems";
import { isInside } from "../../dns/master-file/include";
import { findCommit } from "./find-commit";
import { readBlobs } from "./read-blobs";
import { repositoryOf } from "./repository-of";
import { runGit } from "./run-git";

/** As on Linux. */
const MOST_LINKS = 40;
const READS_BEFORE_BATCH = 3;
const KINDS: Readonly<Record<string, Item["kind"]>> = {
  "040000": "folder",
  "160000": "folder",
  "120000": "link",
};
const SUBMODULE = "160000";

interface Item {
  readonly kind: "file" | "folder" | "link";
  readonly id: string;
  /** The top folder of the repository or submodule that has it. */
  readonly root: string;
}

/**
 * A repository's files as they were at one commit, under the paths that a checkout would give them. They are read
 * from git's objects, so nothing is written, and no hook or filter runs.
 */
export class Revision implements FileTree {
  readonly #root: string;
  readonly #top: Item;
  readonly #folders = new Map<string, ReadonlyMap<string, Item>>();
  /** By folder and extension. */
  readonly #reads = new Map<string, number>();
  readonly #readAhead = new Map<string, Buffer>();

  /** `path` is any path in the repository. */
  constructor(
    readonly name: string,
    path: string,
  ) {
    const root = (this.#root = repositoryOf(path));
    this.#top = { kind: "folder", id: placed(`git:${name}`, () => findCommit(root, name)), root };
  }

  read(path: string): Buffer {
    const { real, item } = this.#follow(path);
    if (item?.kind === "file") {
      this.#readSiblings(real, item);
      return this.#readAhead.get(item.id) ?? this.#git(path, item, "cat-file", "blob");
    }
    if (item)
      throw this.#refusal(path, "UnreadableFile", "this is a folder, not a file", "give the path of a file");
    if (isInside(real, this.#root))
      throw this.#refusal(path, "FileNotFound", "there is no such file", "check the path");
    const message = `this lies outside the repository, so ${this.name} does not hold it`;
    throw this.#refusal(path, "OutsideRepository", message, "commit it, or use a copy in place of git:");
  }

  kindOf(path: string) {
    const kind = this.#follow(path).item?.kind;
    return kind === "link" ? undefined : kind;
  }

  list(path: string): string[] | undefined {
    const { real, item } = this.#follow(path);
    return item?.kind === "folder" ? [...this.#itemsIn(real, item).keys()] : undefined;
  }

  realPath(path: string): string {
    return this.#follow(path).real;
  }

  label(path: string): string {
    const { real } = isInside(resolve(path), this.#root) ? { real: resolve(path) } : this.#follow(path);
    if (!isInside(real, this.#root)) return path;
    return `${this.name}:${relative(this.#root, real).split(sep).join("/")}`;
  }

  /** Starting git takes longer than reading a file, and a project may have one for each of a thousand zones. */
  #readSiblings(path: string, { root }: Item): void {
    const group = join(dirname(path), `*${extname(path)}`);
    const reads = this.#reads.get(group) ?? 0;
    this.#reads.set(group, reads + 1);
    if (reads !== READS_BEFORE_BATCH) return;
    const ids = [...(this.#folders.get(dirname(path)) ?? [])]
      .filter(([name, { kind }]) => kind === "file" && extname(name) === extname(path))
      .map(([, { id }]) => id);
    // A sibling that is too large or was never fetched may be one that nothing names.
    for (const [id, bytes] of unlessInvalid(() => readBlobs(root, ids)) ?? []) this.#readAhead.set(id, bytes);
  }

  /** Within the repository the links are the revision's, whatever the working tree has in their place. */
  #follow(path: string): { real: string; item?: Item } {
    const steps: string[] = [];
    let real = "";
    const turnTo = (target: string) => {
      const { root } = parse(target);
      if (isAbsolute(target)) real = root;
      steps.unshift(...target.slice(root.length).split(sep === "/" ? sep : /[\\/]/));
    };
    turnTo(resolve(path));
    for (let links = 0, step; links <= MOST_LINKS && (step = steps.shift()) !== undefined;) {
      const next = join(real, step);
      const target = this.#targetOf(next);
      if (target === undefined) real = next;
      else {
        links++;
        turnTo(target);
      }
    }
    return { real, item: steps.length === 0 ? this.#itemAt(real) : undefined };
  }

  #targetOf(path: string): string | undefined {
    if (!isInside(path, this.#root))
      return existsSync(path) && lstatSync(path).isSymbolicLink() ? readlinkSync(path) : undefined;
    const item = this.#itemAt(path);
    return item?.kind === "link" ? this.#git(path, item, "cat-file", "blob").toString() : undefined;
  }

  #itemAt(path: string): Item | undefined {
    if (path === this.#root) return this.#top;
    if (!isInside(path, this.#root)) return undefined;
    const parent = this.#itemAt(dirname(path));
    return parent?.kind === "folder" ? this.#itemsIn(dirname(path), parent).get(parse(path).base) : undefined;
  }

  #itemsIn(path: string, folder: Item): ReadonlyMap<string, Item> {
    const known = this.#folders.get(path);
    if (known) return known;
    if (!existsSync(join(folder.root, ".git"))) {
      const fix = "run git submodule update --init";
      throw this.#refusal(path, "GitFailed", "this submodule is not checked out", fix);
    }
    const items = new Map<string, Item>();
    const listing = this.#git(path, folder, "ls-tree", "-z").toString();
    for (const [, mode = "", id = "", name = ""] of listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g))
      items.set(name, {
        kind: KINDS[mode] ?? "file",
        id,
        root: mode === SUBMODULE ? join(path, name) : folder.root,
      });
    this.#folders.set(path, items);
    return items;
  }

  #git(path: string, { root, id }: Item, ...args: string[]): Buffer {
    return placed(this.label(path), () => runGit(root, [...args, id]).output);
  }

  #refusal(path: string, code: string, message: string, fix: string): UserError {
    return new UserError({ code, message, fix, place: { file: this.label(path) } });
  }
}

function placed<Value>(file: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new UserError(problemsOf(error, { file }));
  }
}
