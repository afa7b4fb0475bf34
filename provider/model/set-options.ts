import { unlessInvalid } from "../base/problems";
import type { Name } from "../dns/name";
import { type RecordSet, sameRdata, sortRdata } from "../dns/record-set";
import { describeOptions } from "../dns/types/describe-options";
import {
  AUTO_TTL,
  hasOption,
  optionsOf,
  routesOf,
  setWithOptions,
  withoutOptions,
} from "../dns/types/value-options";
import { sameSet } from "./equivalence";
import type { RouteInput } from "./routing";
import { declareSet, spellValues } from "./spelling";

/** A set's data as they are declared. With options it has no TTL, and with routing no values. */
export interface SpelledSet {
  readonly ttl?: number;
  readonly values?: string[];
  readonly proxied?: true;
  readonly autoTtl?: true;
  readonly routing?: Record<string, RouteInput & { values: string[] }>;
}

export function spellSet(set: RecordSet): SpelledSet {
  const routes = routesOf(set).map(({ route: { id, ...route }, rdata }) => {
    return [id, { ...route, values: spellValues({ ...set, rdata }) }] as const;
  });
  if (routes.length > 0) return { routing: Object.fromEntries(routes) };
  const values = spellValues(set);
  if (hasOption(set, "proxied")) return { values, proxied: true };
  return hasOption(set, "autoTtl") ? { values, autoTtl: true } : { ttl: set.ttl, values };
}

/** Whether a declaration can give the set its options. None can where only some of its values are proxied. */
export function hasDeclarableOptions(set: RecordSet, zone: Name): boolean {
  if (!hasOption(set)) return true;
  const declared = unlessInvalid(() => declareSet(zone, { ...set, values: [], ...spellSet(set) }));
  return !!declared && sameRdata(declared.rdata, set.rdata);
}

/** The values for people to read, each followed by its options in brackets. */
export function describeValues(set: RecordSet): string[] {
  const options = set.rdata.map(optionsOf);
  return spellValues(set).map((text, at) =>
    options[at] ? `${text} (${describeOptions(options[at])})` : text,
  );
}

export function plainSet<Item extends RecordSet>(set: Item): Item {
  return hasOption(set) ? { ...set, rdata: sortRdata(set.rdata.map(withoutOptions)) } : set;
}

/**
 * What an edit that knows only of values and a TTL makes of a set. Its values stay proxied or automatic, and new ones
 * join them. Another TTL ends that, and routes cannot be kept: `optionsRule` judges both.
 */
export function keepingOptions(before: RecordSet | null | undefined, edited: RecordSet): RecordSet {
  if (!before || !hasOption(before)) return edited;
  if (sameSet(plainSet(before), plainSet(edited))) return { ...edited, rdata: before.rdata };
  if (hasOption(before, "route") || edited.ttl !== AUTO_TTL) return edited;
  return setWithOptions(edited, hasOption(before, "proxied") ? { proxied: true } : { autoTtl: true });
}

/** The option that decides where a name's traffic goes, if `before` has one and `after` lacks it. */
export function lostOption(before: RecordSet | null, after: RecordSet | null | undefined) {
  return (["route", "proxied"] as const).find((key) => hasOption(before, key) && !hasOption(after, key));
}

/** Whether to take the set over would change its routes or end its proxy, which `manage: all` is no consent to. */
export function needsOverwrite(before: RecordSet | null, after: RecordSet | null): boolean {
  return hasOption(before, "route") || lostOption(before, after) !== undefined;
}
