import { existsSync } from "node:fs";
import { join } from "node:path";
import { createFiles } from "../../../base/create-files";
import { throwIfAny, unlessInvalid } from "../../../base/problems";
import { readTextFile } from "../../../base/text-file";
import type { ImportTarget } from "../../../project/import/import-estate";
import type { Language } from "./program";
import type { ProgramBuilder } from "./program-builder";

/** A folder that gets all of a program's files or none, and never one in place of another. */
export function programFolder(folder: string, language: Language, builder: ProgramBuilder): ImportTarget {
  return {
    declares: () => false,
    addZone: (zone, route, isView) => builder.add(zone, route, isView),
    write() {
      const program = builder.program();
      if (program.zones.length === 0) return;
      const files = language.files(program).map((file) => ({ ...file, path: join(folder, file.path) }));
      const differing = files.filter(
        ({ path, text, optional }) =>
          !optional && existsSync(path) && unlessInvalid(() => readTextFile(path)) !== text,
      );
      throwIfAny(
        differing.map(({ path }) => ({
          code: "FileExists",
          message: "this exists already, so nothing was written",
          fix: "move it away, or give --out a new folder",
          place: { file: path },
        })),
      );
      createFiles(files.filter(({ path }) => !existsSync(path)));
    },
  };
}
