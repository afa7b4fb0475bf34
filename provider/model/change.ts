import type { RecordSet, SetRef } from "../dns/record-set";

export type Action = "create" | "update" | "delete";

/** At least one side is present. */
export interface Change<Item> {
  readonly before: Item | null;
  readonly after: Item | null;
}

/** `before` holds the exact bytes that the write expects to replace. */
export interface SetChange extends SetRef, Change<RecordSet> {}

export function actionOf({ before, after }: Change<unknown>): Action {
  return before === null ? "create" : after === null ? "delete" : "update";
}

export function invert({ name, type, before, after }: SetChange): SetChange {
  return { name, type, before: after, after: before };
}
