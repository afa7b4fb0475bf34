import { isDeepStrictEqual } from "node:util";
import type { Action } from "../model/change";
import type { Properties, Values } from "./values";

/** Top-level properties. `replaces` is a part of `changed`. */
export interface Difference {
  readonly changed: readonly string[];
  readonly replaces: readonly string[];
  /** For a changed list: the items that differ, by paths such as `records[3]`. */
  readonly items?: ReadonlyMap<string, Action>;
}

/** Without an update, the state would keep these in plain text. */
export function newlySecret(olds: Properties, news: Properties): string[] {
  return [...news.secrets].filter((key) => key in olds.values && !olds.secrets.has(key));
}

export function changedKeys(olds: object, news: object): string[] {
  const keys = new Set([...Object.keys(olds), ...Object.keys(news)]);
  return [...keys].filter((key) => !isDeepStrictEqual((olds as Values)[key], (news as Values)[key]));
}
