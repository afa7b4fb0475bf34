import { UserError } from "../base/problems";
import { type Control, PartlyApplied } from "../core/service";
import type { Engine } from "./engine";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Ends an operation when its time is up (0 is no limit) or the run is cancelled. One that has not begun to write never will. */
export async function withDeadline<Result>(
  seconds: number,
  { cancelled, fixes }: Engine,
  work: (control: Control) => Promise<Result>,
): Promise<Result> {
  let writing = false;
  let failure: UserError | undefined;
  let fail!: (error: UserError) => void;
  const ended = new Promise<never>((_, reject) => (fail = (error) => reject((failure = error))));

  // A write under way is left to finish, so that the state learns of it.
  const cancel = () =>
    writing ||
    fail(new UserError({ code: "Cancelled", message: "the run was cancelled before this was written" }));
  const expire = () => {
    const message = `it timed out after ${seconds} s, ${writing ? "and its write may still land" : "with nothing written"}`;
    fail(new (writing ? PartlyApplied : UserError)({ code: "TimedOut", message, fix: fixes.timedOut }));
  };
  const timer = seconds > 0 ? setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER_MS)) : undefined;
  cancelled.addEventListener("abort", cancel);
  if (cancelled.aborted) cancel();
  try {
    const beforeWrite = () => {
      if (failure) throw failure;
      writing = true;
    };
    return await Promise.race([ended, work({ beforeWrite })]);
  } finally {
    clearTimeout(timer);
    cancelled.removeEventListener("abort", cancel);
  }
}
