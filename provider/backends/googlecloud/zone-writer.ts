import { BackendError, backOff, conflictOn, type HttpApi, RequestFailure, sameSet } from "../kit";
import { type SetChange, WriteError, z } from "../kit";
import { fromRrset, type Rrset, succeeding, toRrset } from "./rrset";
import type { ZoneReader } from "./zone-reader";

const TRIES = 3;
const DONE_WITHIN_MS = 600_000;

const changeSchema = z.object({ id: z.string().regex(/^\d+$/), status: z.string() });
type Change = z.infer<typeof changeSchema>;

/**
 * Writes to one zone. Cloud DNS refuses a whole change if a deletion does not match or an addition finds a set. That is
 * the conflict check, and it makes a change safe to send twice.
 */
export class ZoneWriter {
  constructor(
    private readonly api: HttpApi,
    private readonly reader: ZoneReader,
    private readonly waits: boolean,
  ) {}

  async apply(changes: readonly SetChange[]): Promise<void> {
    const path = await this.#prepare(changes).catch(failAs("notApplied"));
    const change = await this.#send(path, changes);
    if (change && this.waits) await this.#awaitDone(path, change).catch(failAs("unknown"));
  }

  async #prepare(changes: readonly SetChange[]): Promise<string> {
    if (this.#differing(changes, "before").length > 0) await this.reader.read(changes);
    return `${await this.reader.path()}/changes`;
  }

  /** Gives nothing for a change whose answer was lost, and that turns out to be made. */
  async #send(path: string, changes: readonly SetChange[]): Promise<Change | undefined> {
    const action = `change ${this.reader.zone}`;
    let lost: RequestFailure | undefined;
    for (let round = 1; ; round++) {
      const stale = this.#differing(changes, "before");
      if (stale.length > 0) throw lost ?? conflictOn(stale);
      try {
        const body = this.#compose(changes);
        return await this.api.send({ action, method: "POST", path, body, answer: changeSchema });
      } catch (error) {
        if (!(error instanceof RequestFailure)) throw error;
        if (error.kind === "lost") lost = error;
        // A set that is gone gives a 404. A conflict may also be a new spelling of the same values, or a new serial.
        else if (error.kind !== "conflict" && error.answer.status !== 404) throw lost ?? error;
        if (lost) await this.#settle(path, round).catch(failAs("unknown"));
        await this.reader.read(changes).catch(failAs(lost ? "unknown" : "notApplied"));
        if (lost && this.#differing(changes, "after").length === 0) return undefined;
        if (round === TRIES) throw lost ?? error;
      }
    }
  }

  #compose(changes: readonly SetChange[]): { deletions: Rrset[]; additions: Rrset[] } {
    return {
      deletions: changes.flatMap((change) => (change.before && this.reader.spellingOf(change)) ?? []),
      additions: changes.flatMap(({ after }) => {
        if (!after) return [];
        const soa = after.type === "SOA" && this.reader.spellingOf(after);
        return soa ? succeeding(soa, toRrset(after)) : toRrset(after);
      }),
    };
  }

  /** The changes whose set was not that side of them, when it was last read. */
  #differing(changes: readonly SetChange[], side: "before" | "after"): SetChange[] {
    return changes.filter((change) => {
      const rrset = this.reader.spellingOf(change);
      return !sameSet(rrset && fromRrset(rrset), change[side]);
    });
  }

  /** A zone's changes are made in order, so a lost one is done once the newest is. */
  async #settle(path: string, round: number): Promise<void> {
    await backOff(round - 1);
    if (!this.waits) return;
    const { changes } = await this.api.send({
      action: `list the changes to ${this.reader.zone}`,
      path,
      query: { sortBy: "changeSequence", sortOrder: "descending", maxResults: 1 },
      answer: z.object({ changes: z.array(changeSchema).default([]) }),
    });
    if (changes[0]) await this.#awaitDone(path, changes[0]);
  }

  async #awaitDone(path: string, { id, status }: Change): Promise<void> {
    const { zone } = this.reader;
    const deadline = Date.now() + DONE_WITHIN_MS;
    for (let round = 0; status !== "done"; round++) {
      if (Date.now() > deadline) {
        throw new BackendError({
          code: "NotInSync",
          message: `Cloud DNS accepted the change ${id} to ${zone}, but had not done it after ${DONE_WITHIN_MS / 60_000} minutes`,
          fix: "apply again later, or set wait: false on the backend",
        });
      }
      if (round > 0) await backOff(round - 1);
      const action = `report on its change to ${zone}`;
      ({ status } = await this.api.send({ action, path: `${path}/${id}`, answer: changeSchema }));
    }
  }
}

/** A failed read has an outcome of its own, which is not the write's. */
function failAs(outcome: WriteError["outcome"]): (error: unknown) => never {
  return (error) => {
    throw error instanceof BackendError ? new WriteError(outcome, error.problems) : error;
  };
}
