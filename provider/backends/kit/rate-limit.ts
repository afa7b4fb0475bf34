import { setTimeout as sleep } from "node:timers/promises";

/** Lets no more than `requests` begin in any span of `ms`, and delays none before that. */
export class RateLimit {
  /** When the latest requests truly began, oldest first. Planned times would bunch up after a late timer. */
  readonly #starts: number[] = [];
  #queue = Promise.resolve();

  constructor(
    private readonly requests: number,
    private readonly ms: number,
  ) {}

  turn(): Promise<void> {
    return (this.#queue = this.#queue.then(() => this.#next()));
  }

  async #next(): Promise<void> {
    const oldest = this.#starts.length < this.requests ? undefined : this.#starts.shift();
    const due = oldest === undefined ? 0 : oldest + this.ms;
    const wait = due - performance.now();
    if (wait > 0) await sleep(Math.ceil(wait));
    this.#starts.push(Math.max(due, performance.now()));
  }
}
