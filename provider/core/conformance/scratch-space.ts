import { WriteError, type ZoneBackend } from "../../backends/backend";
import type { Abilities } from "../../backends/kit";
import { throwIfAny, UserError } from "../../base/problems";
import { isWithin, type Name } from "../../dns/name";
import { formatRdata } from "../../dns/rdata";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import { TransferDenied } from "../../dns/transfer";
import type { SetChange } from "../../model/change";
import { isWritten } from "../../model/equivalence";
import { declareSet } from "../../model/spelling";
import { describeSet } from "../../model/validation";
import { packWrites } from "../../planner/pack-writes";

const USUAL_TTL = 300;

/** The backend did something that a promise rules out. */
export class Broken extends UserError {
  constructor(message: string) {
    super({ code: "PromiseBroken", message });
  }
}

/** The names at and below one scratch name, through two connections, so that neither can answer from what it remembers. */
export class ScratchSpace {
  readonly #touched = new SetMap<SetRef>();
  /** Two TTLs that the backend takes. Sets have the first, unless a scenario is about TTLs. */
  readonly ttl: number;
  readonly otherTtl: number;

  constructor(
    readonly name: Name,
    readonly ours: ZoneBackend,
    readonly theirs: ZoneBackend,
    { min, max }: Abilities["ttls"] = { min: 0, max: Infinity },
  ) {
    this.ttl = Math.max(min, Math.min(USUAL_TTL, Math.floor(max / 2)));
    this.otherTtl = Math.min(this.ttl * 2, max);
  }

  /** `name` is relative to the scratch name. */
  set(name: string, type: string, values: readonly string[], ttl = this.ttl): RecordSet {
    const set = declareSet(this.name, { name, type, ttl, values });
    return { name: set.name, type, ttl, rdata: set.rdata };
  }

  /** Writes as a plan would, and expects to read it back. */
  async change(changes: readonly SetChange[], backend = this.ours): Promise<void> {
    throwIfAny(backend.refusals(changes, await backend.readSets(changes)));
    await this.send(changes, backend);
    await this.expect(changes, backend === this.ours ? this.theirs : this.ours);
  }

  async send(changes: readonly SetChange[], backend = this.ours): Promise<void> {
    for (const change of changes) this.#touched.put(change);
    for (const write of packWrites(changes, backend.limits))
      for (const part of backend.divide?.(write) ?? [write]) await backend.apply(part);
  }

  async expect(changes: readonly SetChange[], reader = this.theirs): Promise<void> {
    expectIn(await reader.readSets(changes), changes);
  }

  /** Sends changes that `standing` has overtaken, and expects a conflict that leaves `standing` as it is. */
  async expectConflict(changes: readonly SetChange[], standing: readonly SetChange[]): Promise<void> {
    const error = await this.send(changes).catch((thrown: unknown) => thrown);
    if (error === undefined) throw new Broken("the write was accepted, although its sets had changed");
    await this.expect(standing);
    if (error instanceof WriteError && error.outcome === "conflict") return;
    if (!(error instanceof UserError)) throw error as Error;
    throw new Broken(`the write failed, but not as a conflict (${error.message})`);
  }

  /** The whole zone, unless the key may not transfer it. */
  async readZone(): Promise<SetMap | undefined> {
    try {
      return await this.theirs.readZone();
    } catch (error) {
      if (error instanceof TransferDenied) return undefined;
      throw error;
    }
  }

  /** Deletes all that is there, and gives what stays. */
  async clear(): Promise<RecordSet[]> {
    if (this.#touched.size === 0) return [];
    const present = async () => {
      // Either read may be the faulty one.
      const live = new SetMap([
        ...((await this.readZone()) ?? []),
        ...(await this.theirs.readSets([...this.#touched])),
      ]);
      return [...live].filter((set) => isWithin(set.name, this.name) && !isSignerType(set.type));
    };
    await this.send((await present()).map(deleting), this.theirs);
    return present();
  }
}

export function expectIn(live: SetMap, changes: readonly SetChange[]): void {
  const wrong = changes.find((change) => !isWritten(live.get(change), change.after));
  if (wrong)
    throw new Broken(
      `${describeSet(wrong)} should hold ${spell(wrong.after)}, but reads as ${spell(live.get(wrong))}`,
    );
}

export function spell(set: RecordSet | null | undefined): string {
  return set
    ? `${set.rdata.map((rdata) => formatRdata(set.type, rdata)).join(", ")} (TTL ${set.ttl})`
    : "nothing";
}

export function creating(after: RecordSet): SetChange {
  return { name: after.name, type: after.type, before: null, after };
}

export function deleting(before: RecordSet): SetChange {
  return { name: before.name, type: before.type, before, after: null };
}

export function updating(before: RecordSet, after: RecordSet): SetChange {
  return { name: after.name, type: after.type, before, after };
}
