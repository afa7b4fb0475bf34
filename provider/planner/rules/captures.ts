import { type Name, namesUpFrom, parentOf } from "../../dns/name";
import { SetMap, type SetRef } from "../../dns/record-set";
import { isSignerType } from "../../dns/record-type";
import { sampleNames } from "../../model/access/name-samples";
import type { SetChange } from "../../model/change";
import { sameData } from "../../model/equivalence";
import type { ZoneRef } from "../../model/governance";
import type { Holdings } from "../../model/owner";
import type { PlannedChange } from "../plan";

/** A delegation, a DNAME and a wildcard capture other names: they decide what those answer. */
export function captures({ name, type }: SetRef): boolean {
  return type === "NS" || type === "DNAME" || name.startsWith("*.");
}

/** A new TTL or owner changes no answer. */
export function changesAnswers({ before, after }: SetChange): boolean {
  return before && after ? !sameData(before, after) : before !== after;
}

/** Finds the names that one zone's changes capture. */
export class Captures {
  #hidden?: Map<Name, SetRef[]>;
  #used?: Set<Name>;
  #existing?: [Set<Name>, Set<Name>];

  constructor(
    private readonly zone: ZoneRef,
    private readonly changes: readonly PlannedChange[],
    private readonly holdings: Holdings,
    /** Whether the actor could delete a set. */
    private readonly isRemovable: (set: SetRef) => boolean,
  ) {}

  /** The existing sets that a delegation or a DNAME hides. A DS is the parent's, and is served beside its NS. */
  hiddenBy({ name, type }: SetRef): SetRef[] {
    if (!isCut(type)) return [];
    this.#hidden ??= this.#setsUnderCuts();
    const atName = (set: SetRef) => type === "NS" && set.type !== "NS" && set.type !== "DS";
    return (this.#hidden.get(name) ?? []).filter((set) => set.name !== name || atName(set));
  }

  /** A captured name of each kind that these patterns tell apart, in use or not. Nothing, if they are too many. */
  samplesFor({ name, type }: SetRef, patterns: readonly string[]): Name[] | undefined {
    const parent = name.startsWith("*.") ? parentOf(name) : undefined;
    const below = isCut(type) ? sampleNames(name, patterns, () => true) : [];
    const beside = parent
      ? sampleNames(parent, patterns, (sample) => this.#fallsToWildcard(sample, parent))
      : [];
    return below && beside && [...below, ...beside];
  }

  #setsUnderCuts(): Map<Name, SetRef[]> {
    const cuts = new Map(
      this.changes.filter(({ type }) => isCut(type)).map(({ name }) => [name, [] as SetRef[]]),
    );
    const { live, known } = this.holdings;
    // Without a transfer, the store may know of more than DNS has shown.
    for (const set of [...live, ...[...known].filter((other) => !live.has(other))])
      if (!isSignerType(set.type)) for (const name of this.#upFrom(set.name)) cuts.get(name)?.push(set);
    return cuts;
  }

  /** The names above a set that the changes bring into being, or out of it, and so take from a wildcard or give to one. */
  shadowedBy({ name }: SetRef): Name[] {
    const [before, after] = (this.#existing ??= this.#namesBeforeAndAfter());
    const above = this.#upFrom(name).slice(1);
    const stays = above.findIndex((ancestor) => before.has(ancestor) && after.has(ancestor));
    return before.has(`*.${above[stays]}` as Name) ? above.slice(0, stays) : [];
  }

  #namesBeforeAndAfter(): [Set<Name>, Set<Name>] {
    const { live } = this.holdings;
    const changed = new SetMap(this.changes);
    const after = [
      ...[...live].filter((set) => !changed.has(set)),
      ...this.changes.filter(({ after }) => after),
    ];
    return [this.#namesOf([...live]), this.#namesOf(after)];
  }

  /** A name exists if it has a set, or one below it has. */
  #namesOf(sets: readonly SetRef[]): Set<Name> {
    return new Set(sets.flatMap(({ name }) => this.#upFrom(name)));
  }

  /** A wildcard answers for no name that exists, nor for one below that (RFC 4592). The actor's own sets may go. */
  #fallsToWildcard(sample: Name, parent: Name): boolean {
    if (!this.#used) {
      const deleted = new Set(this.changes.filter(({ after }) => !after).map(({ name }) => name));
      const kept = [...this.holdings.live].filter((set) => !deleted.has(set.name) && !this.isRemovable(set));
      this.#used = this.#namesOf(kept);
    }
    const child = this.#upFrom(sample).find((name) => parentOf(name) === parent);
    return !child || !this.#used.has(child);
  }

  #upFrom(start: Name): Name[] {
    return namesUpFrom(start, this.zone.name);
  }
}

export function isCut(type: string): boolean {
  return type === "NS" || type === "DNAME";
}
