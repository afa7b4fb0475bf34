import { setImmediate } from "node:timers/promises";
import { WriteError, type ZoneBackend } from "../backends/backend";
import { type Problem, problemsOf, UserError } from "../base/problems";
import { type RecordSet, sameRdata, type SetMap, sortRdata } from "../dns/record-set";
import { invert, type SetChange } from "../model/change";
import { sameData, sameSet } from "../model/equivalence";
import { describeSet } from "../model/validation";
import { packWrites } from "../planner/pack-writes";
import type { ZonePlan } from "../planner/plan";
import type { Leftover } from "./service";
import type { LocatedZone } from "./locate";

export interface ZoneWrite {
  readonly located: LocatedZone;
  readonly plan: ZonePlan;
}

export interface WriteFailure {
  readonly problems: Problem[];
  readonly leftovers: Leftover[];
}

/** Writes zone after zone, reading each back. After a failure, whatever was written is undone. */
export async function writeZones(
  writes: readonly ZoneWrite[],
  progress?: (stage: string) => void,
): Promise<WriteFailure | undefined> {
  const attempts: Attempt[] = [];
  try {
    for (const { located, plan } of writes) {
      const attempt = new Attempt(located);
      attempts.push(attempt);
      progress?.(`Writing ${located.zone.name} (${attempts.length} of ${writes.length})`);
      await located.use((backend) => attempt.write(backend, plan));
    }
    return undefined;
  } catch (error) {
    let failure: WriteFailure = { problems: problemsOf(error), leftovers: [] };
    for (const attempt of attempts.reverse()) {
      const { problems, leftovers } = await attempt.undo();
      failure = {
        problems: failure.problems.concat(problems),
        leftovers: failure.leftovers.concat(leftovers),
      };
    }
    return failure;
  }
}

/** One zone's writes, and how far they got. */
export class Attempt {
  /** The changes that may have reached the zone. */
  readonly #sent = new Map<SetChange, Leftover["status"]>();
  /** The same by batch, which is all that a run needs unless it fails. */
  readonly #batches: (readonly SetChange[])[];
  #readBack = false;

  constructor(
    private readonly located: LocatedZone,
    sent: readonly SetChange[] = [],
  ) {
    this.#batches = [sent];
  }

  async write(backend: ZoneBackend, { changes, missing }: ZonePlan): Promise<void> {
    if (missing && changes.length === 0) return backend.apply([]);
    const batches = packWrites(changes, backend.limits);
    for (const [index, batch] of batches.entries()) {
      const next = batches[index + 1];
      try {
        await Promise.all([backend.apply(batch), next && setImmediate().then(() => backend.prepare?.(next))]);
      } catch (error) {
        if (!(error instanceof WriteError) || error.outcome === "unknown") this.#batches.push(batch);
        throw error;
      }
      this.#batches.push(batch);
    }
    const live = await backend.readSets(changes);
    const ignored = changes.filter((change) => !sameSet(live.get(change), change.after));
    if (ignored.length > 0) throw new UserError(ignored.map(notReadBack));
    this.#readBack = true;
  }

  async undo(): Promise<WriteFailure> {
    const { zone } = this.located;
    for (const batch of this.#batches.splice(0)) this.#mark(batch, this.#readBack ? "Complete" : "Unknown");
    let problems: Problem[] = [];
    try {
      if (this.#sent.size > 0) await this.located.use((backend) => this.#revert(backend));
    } catch (error) {
      problems = problemsOf(error).map((problem) => ({
        ...problem,
        message: `the changes to ${zone.name} could not be undone: ${problem.message}`,
      }));
    }
    const leftovers = [...this.#sent].map(([change, status]) => ({ zone, change, status }));
    return { problems: leftovers.length > 0 ? problems : [], leftovers };
  }

  async #revert(backend: ZoneBackend): Promise<void> {
    const live = await this.#look(backend);
    const inverse = [...this.#sent.keys()].map((change) => ({
      ...invert(change),
      before: live.get(change) ?? null,
    }));
    if (inverse.length === 0) return;
    this.#mark(this.#sent.keys(), "Unknown");
    let refusal: unknown;
    try {
      for (const batch of packWrites(inverse, backend.limits)) await backend.apply(batch);
    } catch (error) {
      refusal = error;
    }
    await this.#look(backend);
    if (this.#sent.size > 0)
      throw new UserError(refusal ? problemsOf(refusal) : [...this.#sent.keys()].map(notReadBack));
  }

  /** Reads what was sent, and keeps only the changes of which a trace remains. */
  async #look(backend: ZoneBackend): Promise<SetMap> {
    const live = await backend.readSets([...this.#sent.keys()]);
    for (const change of this.#sent.keys()) {
      const set = live.get(change);
      if (sameSet(set, change.before) || !isTraceOf(change, set)) this.#sent.delete(change);
      else this.#sent.set(change, sameSet(set, change.after) ? "Complete" : "Unknown");
    }
    return live;
  }

  #mark(changes: Iterable<SetChange>, status: Leftover["status"]): void {
    for (const change of changes) this.#sent.set(change, status);
  }
}

/** Whether a server that took all or part of the change could have left `live`. Anything else is someone's later work. */
function isTraceOf({ before, after }: SetChange, live: RecordSet | undefined): boolean {
  if (!live) return true;
  if (after && sameData(live, after)) return true;
  return !!before && !!after && sameRdata(live.rdata, sortRdata([...before.rdata, ...after.rdata]));
}

export function notReadBack(change: SetChange): Problem {
  return {
    code: "NotReadBack",
    message: `the server accepted the change to ${describeSet(change)} but does not hold it`,
    fix: "look in the server's log for why it ignored the change, and plan again in case someone else changed the name",
  };
}
