import type { Rdata, RecordSet, SetRef } from "../dns/record-set";

export type Action = "create" | "update" | "delete";

/** At least one side is present. */
export interface Change<Item> {
  readonly before: Item | null;
  readonly after: Item | null;
}

/** `before` holds the exact bytes that the write expects to replace. */
export interface SetChange extends SetRef, Change<RecordSet> {
  /** Of a shared set: the values that are the owner's, before and after. */
  readonly share?: { readonly before: readonly Rdata[]; readonly after: readonly Rdata[] };
}

export function actionOf({ before, after }: Change<unknown>): Action {
  return before === null ? "create" : after === null ? "delete" : "update";
}

/** Whether the change brings a value or a TTL that the set lacked, as opposed to only taking values away. */
export function addsData({ before, after }: SetChange): boolean {
  return !!after && (after.ttl !== before?.ttl || after.rdata.some((value) => !before.rdata.includes(value)));
}

export function invert({ name, type, before, after, share }: SetChange): SetChange {
  const inverse = { name, type, before: after, after: before };
  return share ? { ...inverse, share: { before: share.after, after: share.before } } : inverse;
}
