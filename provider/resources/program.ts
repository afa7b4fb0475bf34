import { setTimeout as pause } from "node:timers/promises";
import { UserError } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import type { Declarations, DeclaredSet } from "../model/declarations";
import { firstViewOf, isMirror, type Mirror, ruleKey, zoneKey, type ZoneRef } from "../model/governance";
import type { ResourceOwner } from "../model/owner";
import { describeSet, excludeEachOther } from "../model/validation";
import { PTR_FALSE } from "../planner/expand/ptr";
import type { Engine, Handle } from "./engine";

const QUIET_MS = 500;

interface Declarer {
  readonly handle: Handle;
  readonly type: string;
  readonly owner: ResourceOwner;
  readonly set?: DeclaredSet;
}

/** A resource that declares a set, and can take it from another. */
export interface Heir {
  readonly owner: ResourceOwner;
  readonly set: DeclaredSet;
}

/**
 * What the running program has declared so far. The state cannot say: a resource that the program
 * has dropped stays there until the end of the run.
 */
export class Program {
  readonly #checked = new Set<string>();
  readonly #declarers = new Map<string, Declarer[]>();
  readonly #backends = new Map<Name, Set<string>>();
  readonly #ptrDefaults = new Map<string, boolean>();
  readonly #mirrors = new Map<string, Mirror[]>();
  readonly #groups = new Set<string>();
  #lastHeard = 0;

  constructor(private readonly engine: Engine) {}

  /** The engine checks only the program's resources, whereas a refresh diffs all of the state's. */
  include(handle: Handle): void {
    this.#checked.add(handle);
    this.#lastHeard = Date.now();
  }

  includes(handle: Handle): boolean {
    return this.#checked.has(handle);
  }

  /** Waits until the program has registered all that it can for now. */
  async awaitQuiet(since = 0): Promise<void> {
    const end = () => Math.max(since, this.#lastHeard) + QUIET_MS;
    while (Date.now() < end()) await pause(end() - Date.now());
  }

  /** Throws if another resource declares the same thing, or a set that cannot stand beside this one. */
  declare(handle: Handle, { groups, zones, aclRules, records }: Declarations, owner: ResourceOwner): void {
    for (const { zone, ptr = false } of zones) {
      const first = firstViewOf(zone);
      const others = (this.mirrorsOf(first) ?? []).filter(({ backend }) => backend !== zone.backend);
      this.#mirrors.set(zoneKey(first), isMirror(zone) ? [...others, zone] : others);
      if (isMirror(zone)) continue;
      this.#backends.set(zone.name, new Set(this.backendsOf(zone.name)).add(zone.backend));
      this.#ptrDefaults.set(zoneKey(zone), ptr || !!this.ptrDefaultOf(zone));
    }
    for (const { group } of groups) {
      this.#claim(group.name, { handle, type: "group", owner }, `the group ${group.name}`);
      this.#groups.add(group.name);
    }
    for (const { zone, rule } of aclRules)
      this.#claim(
        zoneKey(zone) + ruleKey(rule),
        { handle, type: "rule", owner },
        "a rule for these users and records",
      );
    for (const { zone, sets } of records) {
      for (const set of sets)
        this.#claim(
          nameKey(zone, set),
          { handle, type: set.type, owner, set },
          describeSet(set),
          set.name === zone.name,
        );
    }
  }

  /** Likewise, for whole sets whose data are not known yet. */
  foresee(handle: Handle, zone: ZoneRef, sets: readonly SetRef[], owner: ResourceOwner): void {
    for (const set of sets)
      this.#claim(
        nameKey(zone, set),
        { handle, type: set.type, owner },
        describeSet(set),
        set.name === zone.name,
      );
  }

  groups(): Iterable<string> {
    return this.#groups;
  }

  /** Whether another than this owner declares one of these groups or rules. */
  declaresGovernance({ groups, aclRules }: Declarations, but: string): boolean {
    const keys = [
      ...groups.map(({ group }) => group.name),
      ...aclRules.map(({ zone, rule }) => zoneKey(zone) + ruleKey(rule)),
    ];
    return keys.some((key) => this.#declarers.get(key)?.some(({ owner }) => owner.id !== but));
  }

  /** Those that declare the set, or one that cannot stand beside it. */
  heirsOf(zone: ZoneRef, set: SetRef): Heir[] {
    const declarers = this.#declarers.get(nameKey(zone, set)) ?? [];
    return declarers.flatMap(({ owner, set: own }) =>
      own && collide(own.type, set.type, set.name === zone.name) ? { owner, set: own } : [],
    );
  }

  /** The resource that declares a set. */
  declarerOf(zone: ZoneRef, set: SetRef): Handle | undefined {
    return this.#declarers.get(nameKey(zone, set))?.find(({ type }) => type === set.type)?.handle;
  }

  /** The set as the program's resources declare it, but for one of them. */
  declarationsOf(zone: ZoneRef, set: SetRef, but?: Handle): DeclaredSet[] {
    const declarers = this.#declarers.get(nameKey(zone, set)) ?? [];
    return declarers.flatMap(({ handle, set: own }) => (own?.type === set.type && handle !== but ? own : []));
  }

  zones(): ZoneRef[] {
    return [...this.#backends].flatMap(([name, all]) => Array.from(all, (backend) => ({ name, backend })));
  }

  /** Unknown until the program has declared that `Zone`. */
  ptrDefaultOf(zone: ZoneRef): boolean | undefined {
    return this.#ptrDefaults.get(zoneKey(zone));
  }

  /** Likewise. */
  mirrorsOf(zone: ZoneRef): readonly Mirror[] | undefined {
    return this.#mirrors.get(zoneKey(zone));
  }

  /** The backends of the program's `Zone` resources of this name. */
  backendsOf(zone: Name): string[] {
    return [...(this.#backends.get(zone) ?? [])];
  }

  #claim(key: string, declarer: Declarer, what: string, atApex = false): void {
    const known = (this.#declarers.get(key) ?? []).filter(
      ({ handle, type }) => handle !== declarer.handle || type !== declarer.type,
    );
    const rival = known.find(
      (other) =>
        other.handle !== declarer.handle &&
        collide(other.type, declarer.type, atApex) &&
        !areShares(other.set, declarer.set),
    );
    if (rival) throw clash(what, this.engine.nameOf(rival.handle), rival.type, declarer.type);
    this.#declarers.set(key, [...known, declarer]);
  }
}

export function collide(type: string, other: string, atApex: boolean): boolean {
  return type === other || excludeEachOther(type, other, atApex);
}

/** Whether both are shares of one set, and so can stand side by side. */
export function areShares(set: DeclaredSet | undefined, other: DeclaredSet | undefined): boolean {
  return set?.exclusive === false && other?.exclusive === false && set.type === other.type;
}

function nameKey(zone: ZoneRef, { name }: SetRef): string {
  return `${name} ${zoneKey(zone)}`;
}

function clash(what: string, rival: string, rivalType: string, type: string): UserError {
  const other = `the resource "${rival}"`;
  return new UserError(
    type === rivalType
      ? {
          code: "DeclaredTwice",
          message: `${what} is declared by ${other} too`,
          fix:
            type === "PTR"
              ? `keep one: ${PTR_FALSE} on an address, or give each name its own address`
              : "merge the two resources",
        }
      : {
          code: "CnameIsNotUniqueError",
          message: `${what} cannot stand beside the ${rivalType} of ${other}`,
          fix: "keep one: a CNAME must be alone at its name",
        },
  );
}
