import { setTimeout as pause } from "node:timers/promises";
import { UserError } from "../../base/problems";
import { SetMap, type SetRef } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { sameSet } from "../../model/equivalence";
import { describeSet, isSignatureData } from "../../model/validation";
import { altersData, expectBefore } from "./composing";
import { querySets } from "./querying";
import { probe, type RemoteZone } from "./remote-zone";

/** A ref takes up to three queries, all in flight at once. Servers cap pending updates, probes too, at about 100. */
const MAX_QUERIED_REFS = 64;
const FIRST_PAUSE_MS = 25;

/**
 * Reads the zone afresh each time. What is served can lag a write, where transfers come from a secondary or
 * the server signs a copy of the zone, so the first read after a write waits until it shows.
 */
export class ZoneReader {
  #unseen: readonly SetChange[] = [];

  constructor(
    private readonly zone: RemoteZone,
    private readonly patienceMs: number,
  ) {}

  noteWrite(changes: readonly SetChange[]): void {
    this.#unseen = changes;
  }

  readZone(): Promise<SetMap> {
    return this.#caughtUp(this.#unseen, () => this.#transfer());
  }

  async readSets(refs: readonly SetRef[], wholeNames = false): Promise<SetMap> {
    if (refs.length === 0) return new SetMap();
    if (refs.length > MAX_QUERIED_REFS || refs.some(({ type }) => isSignatureData(type)))
      return this.readZone();
    const wanted = new SetMap(refs);
    const written = this.#unseen.filter((change) => wanted.has(change));
    return this.#caughtUp(
      written,
      async () => (await querySets(this.zone, refs, wholeNames)) ?? this.#transfer(),
    );
  }

  async #transfer(): Promise<SetMap> {
    return this.zone.source().transfer(this.zone.name);
  }

  async #caughtUp(written: readonly SetChange[], read: () => Promise<SetMap>): Promise<SetMap> {
    const deadline = Date.now() + this.patienceMs;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs *= 2) {
      const live = await read();
      const unmoved = written.filter((change) => sameSet(live.get(change), change.before));
      const witness = unmoved.find(altersData);
      // If the primary still has the old data too, it ignored the change. It cannot be asked about a TTL.
      const lags = witness ? !(await probe(this.zone, expectBefore(witness))) : unmoved.length > 0;
      const left = deadline - Date.now();
      if (lags && left > 0) await pause(Math.min(pauseMs, left));
      else if (lags && witness) throw this.#stale(witness);
      else {
        if (written.length === this.#unseen.length) this.#unseen = [];
        return live;
      }
    }
  }

  #stale(change: SetChange): UserError {
    return new UserError({
      code: "StaleRead",
      message:
        `${this.zone.primary().server} took the change to ${describeSet(change)}, but after ` +
        `${this.patienceMs / 1000} s ${this.zone.source().server} still serves the old data`,
      fix: "transfer from the primary, with a key that sees the same view, or have it notify the secondary",
    });
  }
}
