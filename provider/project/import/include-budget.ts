import { DISK, type FileTree, readingWith } from "../../base/file-tree";
import { MAX_FILE_BYTES, MAX_INCLUDES } from "../../base/limits";
import { UserError } from "../../base/problems";

/** For one file and all that it includes: files that each include the next twice would never end. */
export function withIncludeBudget(files: FileTree = DISK): FileTree {
  let [count, size] = [0, 0];
  return readingWith(files, (path) => {
    const bytes = files.read(path);
    size += bytes.length;
    if (count++ <= MAX_INCLUDES && size <= MAX_FILE_BYTES) return bytes;
    throw new UserError({
      code: "TooManyIncludes",
      message: `the included files are more than ${MAX_INCLUDES}, or hold more than ${MAX_FILE_BYTES / 2 ** 20} MiB`,
      fix: "include each file once",
      place: { file: files.label(path) },
    });
  });
}
