import { setTimeout as sleep } from "node:timers/promises";

/** Lets no more than `requests` begin in any span of `ms`, and delays none before that. */
export class RateLimit {
  /** When the latest requests began or will begin, oldest first. */
  readonly #starts: number[] = [];

  constructor(
    private readonly requests: number,
    private readonly ms: number,
  ) {}

  async turn(): Promise<void> {
    const now = performance.now();
    const oldest = this.#starts.length < this.requests ? undefined : this.#starts.shift();
    const start = oldest === undefined ? now : Math.max(now, oldest + this.ms);
    this.#starts.push(start);
    if (start > now) await sleep(start - now);
  }
}
