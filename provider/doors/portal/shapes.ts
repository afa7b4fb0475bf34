import type { Problem } from "../../base/problems";
import type { RecordSet } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { describeValues } from "../../model/set-options";
import type { Contact, Explanation } from "../../server/refusal";

export type { Contact };

/** A refusal or a warning. `message` says which rule decided, and `ask` who can decide otherwise. */
export interface Reason extends Pick<Problem, "message" | "fix"> {
  readonly code?: string;
  /** The input at fault, such as `values[1]`. */
  readonly field?: string;
  readonly ask?: Contact;
}

/** The body of every answer that is not a success. */
export interface Failure {
  readonly reasons: readonly Reason[];
}

export interface SetData {
  readonly ttl: number;
  /** Spelled as in a manifest, and followed by their options. */
  readonly values: readonly string[];
}

export interface ShownSetChange {
  readonly name: string;
  readonly type: string;
  readonly before: SetData | null;
  readonly after: SetData | null;
}

/** What a change would do. It can be sent only if it has no refusals. */
export interface Preview {
  readonly changes: readonly ShownSetChange[];
  readonly warnings: readonly Reason[];
  readonly refusals: readonly Reason[];
}

/** `next` is given back as `from`, for the page that follows. */
export interface Listing<Item> {
  readonly items: readonly Item[];
  readonly next?: string;
}

export function showSetChange({ name, type, before, after }: SetChange): ShownSetChange {
  const show = (set: RecordSet | null) => set && { ttl: set.ttl, values: describeValues(set) };
  return { name, type, before: show(before), after: show(after) };
}

export function reasonOf({ code, message, fix, place, ask }: Explanation): Reason {
  return { code, message, fix, ask, field: place && "property" in place ? place.property : undefined };
}
