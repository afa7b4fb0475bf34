import { type Name, namesUpFrom } from "../../dns/name";
import type { RecordSet, RecordType, SetMap } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import type { ZoneRef } from "../../model/governance";
import { orderByName } from "../order";

export interface ZoneChanges {
  readonly zone: ZoneRef;
  readonly changes: readonly SetChange[];
}

/** The changes to one name, which are written together. */
export interface Move {
  readonly state: ZoneState;
  readonly name: Name;
  readonly changes: readonly SetChange[];
  made: boolean;
}

/** Told of each move on which an answer rests. */
export type Witness = (move: Move) => void;

/** A zone in the middle of a run. Unless it `isWhole`, it has more than its `sets` and changes show. */
export class ZoneState {
  readonly zone: ZoneRef;
  readonly moves = new Map<Name, Move>();
  /** For each name that is ever in use: true if it stays so, or else the moves that decide it. */
  #uses?: Map<Name, Move[] | true>;

  constructor(
    { zone, changes }: ZoneChanges,
    readonly sets: SetMap,
    readonly isWhole: boolean,
  ) {
    this.zone = zone;
    for (const own of orderByName(changes)) {
      const { name } = own[0] as SetChange;
      this.moves.set(name, { state: this, name, changes: own, made: false });
    }
  }

  pending(): Move[] {
    return [...this.moves.values()].filter(({ made }) => !made);
  }

  changesTo(name: Name): readonly SetChange[] {
    return this.moves.get(name)?.changes ?? [];
  }

  knows(name: Name, type: RecordType): boolean {
    return (
      this.isWhole ||
      this.sets.has({ name, type }) ||
      this.changesTo(name).some((change) => change.type === type)
    );
  }

  setsAt(name: Name, witness: Witness): readonly RecordSet[] {
    const [move, live] = [this.moves.get(name), this.sets.at(name)];
    if (!move) return live;
    witness(move);
    return [
      ...live.filter(({ type }) => !move.changes.some((change) => change.type === type)),
      ...move.changes.flatMap(({ before, after }) => (move.made ? after : before) ?? []),
    ];
  }

  /** As `setsAt` for one type, so that a move of the name's other sets is no witness. */
  set(name: Name, type: RecordType, witness: Witness): RecordSet | undefined {
    const changes = this.changesTo(name).some((change) => change.type === type);
    return changes
      ? this.setsAt(name, witness).find((set) => set.type === type)
      : this.sets.get({ name, type });
  }

  /** Whether there is a set at the name or below it, which keeps a wildcard from answering there (RFC 4592). */
  isInUse(name: Name, witness: Witness): boolean {
    const uses = (this.#uses ??= this.#indexUses()).get(name) ?? [];
    return uses === true || uses.some((move) => this.setsAt(move.name, witness).length > 0);
  }

  #indexUses(): Map<Name, Move[] | true> {
    const uses = new Map<Name, Move[] | true>();
    for (const start of new Set([...this.sets.names(), ...this.moves.keys()])) {
      const move = this.moves.get(start);
      for (const name of namesUpFrom(start, this.zone.name)) {
        const moves = uses.get(name) ?? [];
        if (moves === true) break;
        if (move) moves.push(move);
        uses.set(name, move ? moves : true);
      }
    }
    return uses;
  }
}
