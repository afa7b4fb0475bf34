import { isDeepStrictEqual } from "node:util";
import { UNKNOWN } from "./engine";

export type Values = Record<string, unknown>;

export function holdsUnknown(value: unknown): boolean {
  return isContainer(value) ? Object.values(value).some(holdsUnknown) : value === UNKNOWN;
}

export function unknownKeys(values: Values): string[] {
  return Object.keys(values).filter((key) => holdsUnknown(values[key]));
}

/** Whether the value is an object or a list. */
export function isContainer(value: unknown): value is Values {
  return typeof value === "object" && value !== null;
}

export function pick(values: Values, keys: readonly string[]): Values {
  return Object.fromEntries(keys.map((key) => [key, values[key]]));
}

/** Leaves out the entries for which `map` gives nothing. */
export function mapValues(values: Values, map: (value: unknown, key: string) => unknown): Values {
  const entries = Object.entries(values).map(([key, value]) => [key, map(value, key)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function changedKeys(olds: object, news: object): string[] {
  const keys = new Set([...Object.keys(olds), ...Object.keys(news)]);
  return [...keys].filter((key) => !isDeepStrictEqual((olds as Values)[key], (news as Values)[key]));
}
