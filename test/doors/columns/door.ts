import type { Cell } from "../cell";
import { APPLIED } from "../row";
import type { World } from "../world";

/** A column of the table. */
export interface Door {
  readonly name: string;
  /** Its key in `PROFILES`. */
  readonly profile: string;
  /** What the door cannot say at all, by name, each with the cells that would need it. */
  readonly limits: Record<string, (cell: Cell) => boolean>;
  /**
   * Asks for the cell's edits as its user, and waits for the end. Between its plan, or the acceptance of its request,
   * and its write, it awaits `meanwhile`.
   */
  send(cell: Cell & { world: World; meanwhile(): Promise<void> }): Promise<Outcome>;
}

export interface Outcome {
  /** `APPLIED`, or the codes of the refusal. */
  readonly verdict: string;
  /** All that the user was shown. */
  readonly shown: string;
}

export const applied = (shown) => ({ verdict: APPLIED, shown });
export const refused = (codes, shown) => ({ verdict: [...new Set(codes)].join(" and ") || shown, shown });

export const limitOf = (cell) => Object.keys(cell.door.limits).find((name) => cell.door.limits[name](cell));

/** The limit of every door that takes whole sets. */
export const WHOLE_SETS = {
  "a set has one TTL": ({ edits }) =>
    edits.some(({ records }) => records.some(({ ttl }) => ttl !== records[0].ttl)),
};

/** The limits of every door that takes declarations. */
export const DECLARATIONS = {
  ...WHOLE_SETS,
  "a declaration does not tell a create from an update": ({ edits }) =>
    edits.some(
      ({ action, before, records }) =>
        action === "create" && before && JSON.stringify(before.records) !== JSON.stringify(records),
    ),
};

/** The limit of every door that has no owner. */
export const NO_SHARES = { "it holds no share of a set": ({ row }) => row.others !== undefined };

/** The limit of every door that takes single changes. */
export const SINGLE_CHANGES = {
  ...NO_SHARES,
  "a batch gives its owner group only to sets that have none": ({ edits }) =>
    edits.some(({ before, ownerGroup }) => before?.ownerGroup && before.ownerGroup !== ownerGroup),
};

/** The limit of VinylDNS's API, and of the form for one set. */
export const NO_PTRS = { "a PTR is a change of its own": ({ ptrs }) => !!ptrs };
