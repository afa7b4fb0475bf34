import type { Place } from "../base/problems";

export type FilePlace = Extract<Place, { file: string }>;

export function memoized<Value extends object>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= compute());
}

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
