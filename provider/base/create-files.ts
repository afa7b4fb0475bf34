import { closeSync, existsSync, mkdirSync, openSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { systemCodeOf, UserError } from "./problems";

export interface NewFile {
  readonly path: string;
  readonly text: string;
}

/** Makes all the files and their folders, or none. Nothing is replaced, and no link in a file's place is followed. */
export function createFiles(files: readonly NewFile[]): void {
  const undo: (() => void)[] = [];
  const makeFolder = (folder: string) => {
    if (existsSync(folder) || dirname(folder) === folder) return;
    makeFolder(dirname(folder));
    mkdirSync(folder);
    undo.push(() => rmdirSync(folder));
  };
  for (const { path, text } of files) {
    try {
      makeFolder(dirname(path));
      const descriptor = openSync(path, "wx");
      undo.push(() => rmSync(path));
      try {
        writeFileSync(descriptor, text);
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw new UserError({
        code: "UnwritableFile",
        message: `the file cannot be created (${systemCodeOf(error)}), so none was`,
        fix: "check its folder, and the free space",
        place: { file: path },
      });
    }
  }
}
