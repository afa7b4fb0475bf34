import type { Problem } from "../base/problems";
import type { RecordSet, SetMap, SetRef } from "../dns/record-set";
import type { DeclaredRecords, DeclaredSet } from "../model/declarations";
import { alignWith, sameData, sameSet, satisfies } from "../model/equivalence";
import type { ZoneRef } from "../model/governance";
import { type KnownSet, mayHold, type Owner, type ResourceOwner } from "../model/owner";
import { describeSet } from "../model/validation";
import type { Profile } from "./rules/profiles";

/** All that the planner knows of one zone. */
export interface ZoneFacts {
  readonly zone: ZoneRef;
  readonly owner: Owner;
  readonly declared?: DeclaredRecords;
  readonly previous?: SetMap<DeclaredSet>;
  readonly live: SetMap;
  readonly known: SetMap<KnownSet>;
  readonly overwrite: boolean;
  readonly profile: Profile;
}

/** Where manifests and Pulumi resources differ: what an owner may write and remove. */
export interface Ownership {
  /** The sets that were this owner's, and are to go if it no longer declares them. */
  held(): Iterable<SetRef>;
  /** Why the owner may not write a set that it declares. */
  objectionToWriting(set: DeclaredSet, live: RecordSet | undefined): Problem | undefined;
  /** Why the owner may not delete a set that it held. */
  objectionToDeleting(live: RecordSet): Problem | undefined;
  /** Whether the set is someone else's, and so stays. */
  isAnothers(set: SetRef): boolean;
  /** Whether an undeclared live set may be deleted because it excludes a declared one. */
  maySupplant(live: RecordSet): boolean;
}

export function ownershipOf(facts: ZoneFacts): Ownership {
  return facts.owner.kind === "resource" ? resourceOwnership(facts, facts.owner) : manifestOwnership(facts);
}

export function ownedByAnother(what: string, holder: string): Problem {
  return {
    code: "OwnedByAnother",
    message: `${what} belongs to ${holder}`,
    fix: holder.startsWith("urn:")
      ? "remove it here, or have that stack give it up first"
      : `remove it here, or have that owner give it up first; if this is that manifest, renamed, set owner: ${holder}`,
  };
}

function manifestOwnership({ owner, known, previous }: ZoneFacts): Ownership {
  const holderOf = (set: SetRef) => known.get(set)?.owner ?? null;
  return {
    *held() {
      for (const set of known) if (set.owner === owner.id) yield set;
      for (const set of previous ?? []) if (holderOf(set) === null) yield set;
    },
    objectionToWriting(set) {
      const holder = holderOf(set);
      return holder === null || holder === owner.id ? undefined : ownedByAnother(describeSet(set), holder);
    },
    objectionToDeleting: () => undefined,
    isAnothers: (set) => !mayHold(owner, holderOf(set)),
    maySupplant: () => false,
  };
}

function resourceOwnership(facts: ZoneFacts, owner: ResourceOwner): Ownership {
  const { zone, known, previous, declared, overwrite, profile } = facts;
  return {
    held: () => previous ?? [],

    objectionToWriting(set, live) {
      const mark = known.get(set);
      const holder = mark?.owner ?? null;
      if (holder !== null && !mayHold(owner, holder)) return ownedByAnother(describeSet(set), holder);
      if (owner.declaredElsewhere(zone, set)) return declaredTwice(set);
      const state = previous?.get(set);
      if (!live) return state && !profile.forgivesHarmlessDrift ? changedOutside(set) : undefined;
      if (state) return satisfies(live, state) || satisfies(live, set) ? undefined : changedOutside(set);
      if (overwrite || declared?.manage === "all") return undefined;
      if (holder === null) return alreadyExists(set);
      return sameSet(live, mark) || satisfies(live, set) ? undefined : changedOutside(set);
    },

    objectionToDeleting(live) {
      const state = previous?.get(live);
      const same = profile.forgivesHarmlessDrift ? sameData : sameSet;
      return !state || same(alignWith(state, live), live) ? undefined : changedOutside(live);
    },

    isAnothers(set) {
      const holder = known.get(set)?.owner ?? owner.id;
      return holder !== owner.id || owner.declaredElsewhere(zone, set);
    },

    // Pulumi deletes last, so the resource that takes a name must clear it of its predecessor's set.
    maySupplant(live) {
      const mark = known.get(live);
      if (!mark?.owner || !mayHold(owner, mark.owner)) return false;
      return !owner.declaredElsewhere(zone, live) && sameData(mark, live);
    },
  };
}

function alreadyExists(set: SetRef): Problem {
  return {
    code: "RecordAlreadyExists",
    message: `${describeSet(set)} already exists, and is not known to be this stack's`,
    fix: "set overwrite to take it over",
  };
}

function declaredTwice(set: SetRef): Problem {
  return {
    code: "RecordNameNotUniqueInBatch",
    message: `${describeSet(set)} is declared by another resource too`,
    fix: "put all of its values in one resource",
  };
}

function changedOutside(set: SetRef): Problem {
  return {
    code: "Conflict",
    message: `${describeSet(set)} was changed outside this stack`,
    fix: "run pulumi refresh to see the change, then try again",
  };
}
