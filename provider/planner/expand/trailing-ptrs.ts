import { groupBy } from "../../base/group-by";
import type { Name } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import type { SetChange } from "../../model/change";
import { zoneKey, type ZoneRef } from "../../model/governance";

interface Changes {
  readonly zone: ZoneRef;
  readonly changes: readonly SetChange[];
}

/** Where zones fail alone, a PTR changes only after the addresses of the names that it gains or loses. */
export class TrailingPtrs {
  /** The zones that have yet to change each name's addresses. */
  readonly #pending: Map<Name, { readonly zone: string }[]>;

  constructor(zones: readonly Changes[]) {
    const addresses = zones.flatMap(({ zone, changes }) =>
      changes.filter(isAddress).map(({ name }) => ({ name, zone: zoneKey(zone) })),
    );
    this.#pending = groupBy(addresses, ({ name }) => name);
  }

  /** Divides a zone's changes, and keeps those of one name together. */
  split<Change extends SetChange>(zone: ZoneRef, changes: readonly Change[]) {
    const waits = ({ type, before, after }: SetChange) =>
      type === "PTR" &&
      [before, after]
        .flatMap((set) => (set ? targetsOf(set) : []))
        .some((target) => this.#pending.get(target)?.some((other) => other.zone !== zoneKey(zone)));
    const names = new Set(changes.filter(waits).map(({ name }) => name));
    return {
      ready: changes.filter(({ name }) => !names.has(name)),
      waiting: changes.filter(({ name }) => names.has(name)),
    };
  }

  noteMade({ zone, changes }: Changes): void {
    for (const { name } of changes.filter(isAddress))
      this.#pending.set(name, this.#pending.get(name)?.filter((other) => other.zone !== zoneKey(zone)) ?? []);
  }
}

function isAddress({ type }: SetChange): boolean {
  return type === "A" || type === "AAAA";
}
