import { memoized } from "../base/memoized";
import type { Place } from "../base/problems";

export type FilePlace = Extract<Place, { file: string }>;

/** Finding a position means parsing the file again, so it waits until somebody reads the place. */
export function lazyPlace(find: () => FilePlace): FilePlace {
  const found = memoized(find);
  return {
    get file() {
      return found().file;
    },
    get line() {
      return found().line;
    },
    get column() {
      return found().column;
    },
  };
}
