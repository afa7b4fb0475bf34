import { setTimeout as pause } from "node:timers/promises";

const QUIET_MS = 500;
const POLL_MS = 20;

/**
 * Terraform names the resources of its state in no order, and never says that it has finished. A step that meets a set
 * of unknown origin waits for a lull, by which time the set's resource has most likely been named.
 */
export class Lull {
  #reading = 0;
  #lastHeard?: number;

  break(): void {
    this.#lastHeard = Date.now();
  }

  async during<Result>(read: () => Promise<Result>): Promise<Result> {
    this.#reading++;
    try {
      return await read();
    } finally {
      this.#reading--;
      this.break();
    }
  }

  /** A shorter wait, for the reads under way alone. */
  async afterReads(): Promise<void> {
    do await pause(POLL_MS);
    while (this.#reading > 0);
  }

  /** Ends early once `isDone`. */
  async wait(isDone: () => boolean): Promise<void> {
    const end = () => (this.#lastHeard ??= Date.now()) + QUIET_MS;
    while (!isDone() && (this.#reading > 0 || Date.now() < end())) await pause(POLL_MS);
  }
}
