import type { SetChange } from "../model/change";

/** A bound on one write, such as a message's bytes. */
export interface BatchLimit {
  readonly capacity: number;
  weigh(change: SetChange): number;
}
