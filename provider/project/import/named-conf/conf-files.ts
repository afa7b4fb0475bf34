import { dirname, isAbsolute, join, normalize } from "node:path";
import { DISK } from "../../../base/file-tree";
import { matchesShellGlob } from "../../../base/glob";
import { MAX_INCLUDE_DEPTH } from "../../../base/limits";
import { type Problem, problemsOf, UserError } from "../../../base/problems";
import { decodeText } from "../../../base/text-file";
import type { FilePlace } from "../../lazy-place";
import type { Omission } from "../estate";
import { withIncludeBudget } from "../include-budget";
import { parseStatements, type Statement } from "./statements";

/** A named.conf and the files that it names, on its server or in a copy of its folder. */
export class ConfFiles {
  readonly warnings: Problem[] = [];
  /** Includes that cannot be read, as a key's often cannot. */
  readonly unread: Omission[] = [];
  readonly #files = withIncludeBudget();
  #directory = ".";

  constructor(private readonly path: string) {}

  /** With each `include` replaced by what it holds. */
  statements(): Statement[] {
    return this.#read(this.path, []);
  }

  /** Where BIND would look, or else the file beside named.conf whose path ends most alike. */
  locate(written: string, place: FilePlace): string {
    const meant = isAbsolute(written) ? written : join(this.#directory, written);
    const exact = isAbsolute(meant) ? meant : join(dirname(this.path), meant);
    const steps = normalize(meant).split("/").slice(-MAX_INCLUDE_DEPTH);
    const copy = steps
      .map((_, index) => join(dirname(this.path), ...steps.slice(index)))
      .find((path) => DISK.kindOf(path));
    if (copy === undefined) return exact;
    if (!DISK.kindOf(exact)) {
      const message = `there is no ${exact}, so ${copy} is read in its place`;
      this.warnings.push({ code: "FileMoved", message, fix: "check that it is the same file", place });
      return copy;
    }
    // A copy of another server's folder names paths that this machine's own BIND may have too.
    if (isAbsolute(meant) && DISK.realPath(copy) !== DISK.realPath(exact))
      this.warnings.push({
        code: "AmbiguousInclude",
        message: `this machine's ${exact} is read, and not ${copy}`,
        fix: "if this is a copy of another server's folder, make the path relative",
        place,
      });
    return exact;
  }

  /** BIND's working directory, where the paths of `$INCLUDE` start. */
  get directory(): string {
    const named = isAbsolute(this.#directory) ? this.#directory : join(dirname(this.path), this.#directory);
    return DISK.kindOf(named) ? named : dirname(this.path);
  }

  #read(path: string, chain: readonly string[]): Statement[] {
    const real = DISK.realPath(path);
    if (chain.includes(real) || chain.length > MAX_INCLUDE_DEPTH) {
      throw new UserError({
        code: "IncludeTooDeep",
        message: `this file includes itself, or is nested more than ${MAX_INCLUDE_DEPTH} deep`,
        fix: "include it once",
        place: { file: path },
      });
    }
    const text = decodeText(this.#files.read(path), path, { lossy: true });
    return this.#expand(parseStatements(text, path), [...chain, real]);
  }

  #expand(statements: readonly Statement[], chain: readonly string[]): Statement[] {
    return statements.flatMap((statement) => {
      const [keyword = "", value] = statement.words;
      if (value !== undefined && /^include$/i.test(keyword))
        return this.#include(value, statement.place, chain);
      if (value !== undefined && /^directory$/i.test(keyword)) this.#directory = value;
      return { ...statement, block: this.#expand(statement.block, chain) };
    });
  }

  #include(written: string, place: FilePlace, chain: readonly string[]): Statement[] {
    try {
      return this.#matches(written, place).flatMap((path) => this.#read(path, chain));
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems.every(({ code }) => ["FileNotFound", "UnreadableFile"].includes(code))) throw error;
      this.unread.push({ what: `any zones in ${written}`, problems });
      return [];
    }
  }

  #matches(written: string, place: FilePlace): string[] {
    const steps = written.split("/");
    const first = steps.findIndex((step) => /[*?[]/.test(step));
    if (first < 0) return [this.locate(written, place)];
    const folder = this.locate([...steps.slice(0, first), "."].join("/"), place);
    const patterns = steps.slice(first);
    const paths = patterns.reduce(
      (folders, step) => folders.flatMap((one) => entriesLike(step, one)),
      [folder],
    );
    // BIND too takes a pattern that matches nothing for a missing file.
    return paths.length > 0 ? paths : [join(folder, ...patterns)];
  }
}

function entriesLike(pattern: string, folder: string): string[] {
  return (DISK.list(folder) ?? [])
    .filter((name) => name.startsWith(".") === pattern.startsWith(".") && matchesShellGlob(name, pattern))
    .sort()
    .map((name) => join(folder, name));
}
