import { EventEmitter, once } from "node:events";
import { problemsOf, throwIfAny, UserError } from "../base/problems";
import { isWithin, type Name } from "../dns/name";
import { targetsOf } from "../dns/rdata";
import type { Declarations } from "../model/declarations";

/** How long a refused write waits with no other write under way, for the program to register more. */
const IDLE_MS = 2000;
const MISSING_ADDRESS = "NameServerWithoutAddress";

/**
 * BIND refuses an MX or NS whose target in the zone has no address, and an engine creates resources in no
 * particular order. So a refused write is tried again once another resource has written such an address.
 */
export class WriteOrder {
  readonly #addressed = new Set<Name>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #underWay = 0;

  async run<Result>(declared: Declarations, write: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const awaited = serversNamedIn(declared).filter((name) => !this.#addressed.has(name));
      try {
        return await this.#attempt(declared, write);
      } catch (error) {
        const refused =
          error instanceof UserError && (error.has("UpdateRefused") || error.has(MISSING_ADDRESS));
        if (!refused || awaited.length === 0 || !(await this.#anyAddressed(awaited))) throw error;
      }
    }
  }

  async #attempt<Result>({ records }: Declarations, write: () => Promise<Result>): Promise<Result> {
    this.#underWay++;
    try {
      const result = await write();
      for (const { sets } of records) {
        for (const { name, type } of sets) if (type === "A" || type === "AAAA") this.#addressed.add(name);
      }
      return result;
    } finally {
      this.#underWay--;
      this.#events.emit("ended");
    }
  }

  async #anyAddressed(names: readonly Name[]): Promise<boolean> {
    while (!names.some((name) => this.#addressed.has(name))) {
      const signal = AbortSignal.timeout(IDLE_MS);
      const ended = await once(this.#events, "ended", { signal }).catch(() => false);
      if (!ended && this.#underWay === 0) return false;
    }
    return true;
  }
}

/** A preview writes nothing, so a name server's address may be missing only because another resource holds it. */
export function excuseMissingAddress(error: unknown): undefined {
  throwIfAny(problemsOf(error).filter(({ code }) => code !== MISSING_ADDRESS));
}

function serversNamedIn({ records }: Declarations): Name[] {
  return records.flatMap(({ zone, sets }) =>
    [...sets]
      .filter(({ type }) => type === "MX" || type === "NS")
      .flatMap(targetsOf)
      .filter((target) => isWithin(target, zone.name)),
  );
}
