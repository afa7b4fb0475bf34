import type { RecordType } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { describeSet } from "../model/validation";
import type { SetProblem } from "./backend";

/** What a kind of backend can do. Each exports its own as `SUPPORT`, and docs/backends.md is rendered from them. */
export interface Support {
  /** As a manifest's `type` spells it. */
  readonly backend: string;
  readonly types: "any" | readonly RecordType[];
  /** How much of a plan is applied whole or not at all, in words. */
  readonly atomicUnit: string;
  /** What the write itself compares with the state that the plan expects. */
  readonly conflictCheck: "values" | "values and TTL";
  readonly createsZones: boolean;
  /** Whether it has records that answer with another name's addresses, as Route 53's aliases do. */
  readonly aliases: boolean;
  /** Whether a zone that is signed can be changed, and stays signed. */
  readonly changesSignedZones: boolean;
}

/** Refuses, by name, each set of a type that the backend cannot hold. */
export function unsupportedTypes({ backend, types }: Support, changes: readonly SetChange[]): SetProblem[] {
  if (types === "any") return [];
  return changes
    .filter(({ type, after }) => after && !types.includes(type))
    .map(({ name, type }) => ({
      code: "UnsupportedType",
      message: `${describeSet({ name, type })} cannot be written, because ${backend} has no ${type} records`,
      fix: `remove it, or use one of ${types.join(", ")}`,
      set: { name, type },
    }));
}
