import { messageOf } from "../base/problems";
import type { ServerContext } from "./context";

/** Work that nobody waits for but a shutdown. Its failure is only logged. */
export class Errands {
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly log: ServerContext["log"]) {}

  run(errand: () => Promise<unknown>): void {
    const done = errand()
      .catch((error: unknown) => this.log("warn", "nobody was told of a change", { cause: messageOf(error) }))
      .finally(() => this.#running.delete(done));
    this.#running.add(done);
  }

  async finish(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }
}
