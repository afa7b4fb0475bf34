import { setTimeout as pause } from "node:timers/promises";
import { UserError } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import type { Declarations } from "../model/declarations";
import { ruleKey, zoneKey, type ZoneRef } from "../model/governance";
import { describeSet, excludeEachOther } from "../model/validation";
import type { Engine, Handle } from "./engine";

const QUIET_MS = 500;

interface Declarer {
  readonly handle: Handle;
  readonly type: string;
}

/**
 * What the running program has declared so far. The state cannot say: a resource that the program
 * has dropped stays there until the end of the run.
 */
export class Program {
  readonly #checked = new Set<string>();
  readonly #declarers = new Map<string, Declarer[]>();
  readonly #backends = new Map<Name, Set<string>>();
  #lastHeard = 0;

  constructor(private readonly engine: Engine) {}

  /** The engine checks only the program's resources, whereas a refresh diffs all of the state's. */
  include(handle: Handle): void {
    this.#checked.add(handle);
    this.#lastHeard = Date.now();
  }

  /** Waits until the program has registered all that it can for now. */
  async awaitQuiet(): Promise<void> {
    while (Date.now() < this.#lastHeard + QUIET_MS) await pause(this.#lastHeard + QUIET_MS - Date.now());
  }

  /** Throws if another resource declares the same thing, or a set that cannot stand beside this one. */
  declare(handle: Handle, { groups, zones, aclRules, records }: Declarations): void {
    if (!this.#checked.has(handle)) return;
    for (const { zone } of zones)
      this.#backends.set(zone.name, new Set(this.backendsOf(zone.name)).add(zone.backend));
    for (const { group } of groups)
      this.#claim(group.name, { handle, type: "group" }, `the group ${group.name}`);
    for (const { zone, rule } of aclRules) {
      this.#claim(
        zoneKey(zone) + ruleKey(rule),
        { handle, type: "rule" },
        "a rule for these users and records",
      );
    }
    for (const { zone, sets } of records) {
      for (const set of sets) this.#claim(nameKey(zone, set), { handle, type: set.type }, describeSet(set));
    }
  }

  /** The resource that declares a set. */
  declarerOf(zone: ZoneRef, set: SetRef): Handle | undefined {
    return this.#declarers.get(nameKey(zone, set))?.find(({ type }) => type === set.type)?.handle;
  }

  /** The backends of the program's `Zone` resources of this name. */
  backendsOf(zone: Name): string[] {
    return [...(this.#backends.get(zone) ?? [])];
  }

  #claim(key: string, declarer: Declarer, what: string): void {
    const known = this.#declarers.get(key) ?? [];
    const rival = known.find(
      ({ handle, type }) =>
        handle !== declarer.handle && (type === declarer.type || excludeEachOther(type, declarer.type)),
    );
    if (rival) throw clash(what, this.engine.nameOf(rival.handle), rival.type, declarer.type);
    this.#declarers.set(key, [...known, declarer]);
  }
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
          fix: "merge the two resources",
        }
      : {
          code: "CnameIsNotUniqueError",
          message: `${what} cannot stand beside the ${rivalType} of ${other}`,
          fix: "keep one: a CNAME must be alone at its name",
        },
  );
}
