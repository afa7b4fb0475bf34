import { isDeepStrictEqual } from "node:util";
import type { Values } from "./properties";

/** Top-level properties. `replaces` is a part of `changed`. */
export interface Difference {
  readonly changed: readonly string[];
  readonly replaces: readonly string[];
}

export function changedKeys(olds: object, news: object): string[] {
  const keys = new Set([...Object.keys(olds), ...Object.keys(news)]);
  return [...keys].filter((key) => !isDeepStrictEqual((olds as Values)[key], (news as Values)[key]));
}
