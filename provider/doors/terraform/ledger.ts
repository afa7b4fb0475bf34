import { randomBytes } from "node:crypto";
import type { SetRef } from "../../dns/record-set";
import { type Declarations, type DeclaredSet, NO_DECLARATIONS, onlySets } from "../../model/declarations";
import { zoneKey, type ZoneRef } from "../../model/governance";
import { among } from "../../model/share";
import { describeSet } from "../../model/validation";
import type { Handle } from "../../resources/engine";
import { readSibling } from "../../resources/read-stack";
import type { Session } from "../../resources/session";
import type { Sibling } from "../../resources/stack";
import type { Values } from "../../resources/values";
import type { Kind } from "./kinds";
import { Lull } from "./lull";
import type { Holder, NotedHolder, Notes } from "./notes";

const STORED = { isOurs: true, isPinned: false, isReplaced: false, ignored: [] };

export function setKey(zone: ZoneRef, set: SetRef): string {
  return `${describeSet(set)} ${zoneKey(zone)}`;
}

/**
 * Which resource holds which sets, as far as this process has heard. Two are twins if both states hold one whole set,
 * as after an import or a run that was cut short.
 */
export class Ledger {
  readonly planId = randomBytes(8).toString("hex");
  readonly lull = new Lull();
  /** Grows whenever something is heard that may end a conflict. */
  news = 0;
  /** The keys of the sets that this process has planned to delete or overwrite as nobody's. */
  readonly displaced = new Set<string>();
  readonly #heard = new Map<Handle, Sibling>();
  readonly #replaced = new Set<Handle>();
  readonly #prerequisites = new Map<Handle, Declarations>();
  readonly #sweepers = new Map<string, Handle>();
  readonly #noted: ReadonlyMap<Handle, NotedHolder>;

  constructor(
    private readonly session: Session,
    private readonly notes: Notes | undefined,
  ) {
    session.presumed.groups = notes?.groups ?? [];
    session.presumed.declared = notes?.zones ?? [];
    this.#noted = new Map(notes?.holders.map((holder) => [holder.owner, holder]));
    for (const holder of this.#noted.values()) {
      this.hearOf(holder);
      if (holder.yields) session.stack.settle(holder.owner);
    }
  }

  get hasNotes(): boolean {
    return this.notes !== undefined;
  }

  hasNotesOf(planId: string | undefined): boolean {
    return this.hasNotes && this.notes?.planId === planId;
  }

  /** Takes the plan's word for a resource that Terraform has not named to this process. */
  hearOf({ kind, owner, heldSince, records }: Holder): void {
    if (this.#heard.has(owner)) return;
    const lists = records.flatMap(({ zone, sets }) => onlySets(zone, sets).records);
    const declared = { ...NO_DECLARATIONS, records: lists };
    this.session.stack.hear({ ...STORED, kind, handle: owner, outputs: {}, owner, heldSince, declared });
  }

  hear(resource: Kind, handle: Handle, outputs: Values): void {
    this.news++;
    this.lull.break();
    if (this.#heard.has(handle)) return;
    const entry = { ...STORED, kind: resource.shape.name, handle, outputs };
    const sibling = { ...readSibling(resource, entry, this.session.engine), outputs: {} };
    this.#heard.set(handle, sibling);
    this.session.stack.hear(sibling);
  }

  replace(handle: Handle): void {
    this.#replaced.add(handle);
  }

  declarePrerequisite(handle: Handle, declared: Declarations): void {
    this.#prerequisites.set(handle, declared);
  }

  declareSweeper(handle: Handle, zone: string): void {
    this.#sweepers.set(zone, handle);
  }

  /** The sets of the resource's state that pass the test. */
  heldBy(handle: Handle, test: (zone: ZoneRef, set: DeclaredSet) => boolean) {
    const lists = this.#heard.get(handle)?.declared.records ?? [];
    return lists.flatMap(({ zone, sets }) =>
      [...sets].filter((set) => test(zone, set)).map((set) => ({ zone, set, key: setKey(zone, set) })),
    );
  }

  /** Whether any resource here holds the whole set. */
  isHeld(zone: ZoneRef, set: SetRef): boolean {
    return this.session.stack.holdersOf(zone, set).some(isWhole);
  }

  hasTwin(handle: Handle, zone: ZoneRef, set: DeclaredSet): boolean {
    const isTwin = (held: DeclaredSet & { owner: string; heldSince: number }) =>
      held.owner !== handle && isWhole(held) && held.heldSince === this.#heard.get(held.owner)?.heldSince;
    return isWhole(set) && this.session.stack.holdersOf(zone, set).some(isTwin);
  }

  /** Whether another resource, or this one's replacement, declares the whole set. */
  hasHeir(handle: Handle, zone: ZoneRef, set: DeclaredSet): boolean {
    const { program } = this.session;
    const heir = program.declarerOf(zone, set);
    const isAnother = heir === handle ? this.#replaced.has(handle) : heir !== undefined;
    return isAnother && isWhole(set) && program.declarationsOf(zone, set).every(isWhole);
  }

  /** The keys of the resource's sets that have an heir so far. */
  bequestsOf(handle: Handle): { handedOver: string[]; twins: string[] } {
    const inherited = this.heldBy(handle, (zone, set) => this.hasHeir(handle, zone, set));
    const keys = (ofTwins: boolean) =>
      inherited.filter(({ zone, set }) => this.hasTwin(handle, zone, set) === ofTwins).map(({ key }) => key);
    return { handedOver: keys(false), twins: keys(true) };
  }

  /** The other resources that have one of this one's shared values, as far as they are named by the end of `wait`. */
  async sharersOf(handle: Handle, wait: () => Promise<void>): Promise<Holder[]> {
    const { stack } = this.session;
    const shares = this.heldBy(handle, (_, set) => !isWhole(set));
    if (shares.length > 0) await wait();
    return shares.flatMap(({ zone, set }) =>
      stack.holdersOf(zone, set).flatMap((held) => {
        const { owner, heldSince } = held;
        const sibling = this.#heard.get(owner);
        const isSharer =
          owner !== handle &&
          sibling?.heldSince === heldSince &&
          among(set.type, set.rdata, held.rdata).length > 0;
        return isSharer ? { kind: sibling.kind, owner, heldSince, records: [{ zone, sets: [held] }] } : [];
      }),
    );
  }

  /** What the plan noted of the resource. A delete names its plan, since a later one may have left the notes. */
  notedOf(handle: Handle, planId = this.notes?.planId): NotedHolder | undefined {
    const noted = planId === this.notes?.planId ? this.#noted.get(handle) : undefined;
    return noted?.heldSince === this.#heard.get(handle)?.heldSince ? noted : undefined;
  }

  toNotes(): Notes {
    const heard = Array.from(this.#heard.values(), ({ declared }) => declared);
    const declared = [...this.#prerequisites.values()];
    return {
      planId: this.planId,
      groups: [...heard, ...declared].flatMap(({ groups }) => groups.map(({ group }) => group.name)),
      zones: declared.flatMap(({ zones }) => zones.map(({ zone, ptr }) => ({ zone, ptr }))),
      holders: [...this.#heard.values()].flatMap((sibling) => this.#note(sibling)),
    };
  }

  #note({ kind, owner, heldSince, declared }: Sibling): NotedHolder[] {
    const isContested = (zone: ZoneRef, set: DeclaredSet) =>
      this.hasHeir(owner, zone, set) ||
      (isWhole(set) &&
        this.session.program
          .heirsOf(zone, set)
          .some((heir) => heir.owner.id !== owner || heir.set.type !== set.type));
    const concernsAnother = (zone: ZoneRef, set: DeclaredSet) =>
      !isWhole(set) || (this.#sweepers.get(zone.name) ?? owner) !== owner || isContested(zone, set);
    const records = declared.records
      .map(({ zone, sets }) => ({ zone, sets: [...sets].filter((set) => concernsAnother(zone, set)) }))
      .filter(({ sets }) => sets.length > 0);
    const yields = records.some(({ zone, sets }) => sets.some((set) => isContested(zone, set)));
    const noted = { kind, owner, heldSince, records, yields, ...this.bequestsOf(owner) };
    return records.length > 0 ? [noted] : [];
  }
}

function isWhole({ exclusive }: DeclaredSet): boolean {
  return exclusive !== false;
}
