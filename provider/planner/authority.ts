import { groupBy } from "../base/group-by";
import type { SetMap, SetRef } from "../dns/record-set";
import { type Actor, type OwnerGroup, ZoneRights } from "../model/access/rights";
import type { Declarations } from "../model/declarations";
import {
  type AclRule,
  byZone,
  firstViewOf,
  type Group,
  isMirror,
  refOf,
  type Zone,
  zoneKey,
  type ZoneRef,
} from "../model/governance";
import type { KnownSet } from "../model/owner";
import { type Policy, sharedTypesOf } from "../model/policy";
import type { Governance } from "./governance";

/** A zone's governance as it stood before the run. */
export interface GovernedZone {
  readonly zone: Zone;
  readonly rules: readonly AclRule[];
  readonly policy: Policy;
  readonly inStore: boolean;
  readonly trustedSets?: SetMap<SetRef & { ownerGroup?: string }>;
}

/** A manifest that has been reviewed, such as the one on the main branch. */
export interface Trusted {
  readonly declared: Declarations;
  readonly policy: Policy;
}

/** The rights that stood before a run: a trusted manifest's, and for the rest the store's. The run has no say. */
export class Authority {
  readonly groups = new Map<string, Group>();
  readonly zones = new Map<string, GovernedZone>();
  readonly #rights = new Map<string, ZoneRights>();
  /** Found once, since a list of zones asks for the rights in each. */
  readonly #ownGroups: readonly Group[];

  constructor(
    readonly actor: Actor,
    known: Governance,
    trusted?: Trusted,
  ) {
    for (const { group } of [...known.groups, ...(trusted?.declared.groups ?? [])])
      this.groups.set(group.name, group);
    this.#ownGroups = [...this.groups.values()].filter(({ name }) => this.isIn(name));
    const storedRules = groupBy(known.rules, ({ zoneId }) => zoneId);
    for (const { id, zone, policy = {} } of known.zones) {
      const rules = storedRules.get(id)?.map(({ rule }) => rule) ?? [];
      this.zones.set(zoneKey(zone), { zone, rules, policy, inStore: true });
    }
    // The run has no say over a view that is governed already.
    for (const zone of known.mirrors ?? [])
      if (!this.zones.has(zoneKey(zone)))
        this.zones.set(zoneKey(zone), { zone, rules: [], policy: {}, inStore: false });
    if (trusted) this.#trust(trusted);
    for (const [key, { zone }] of this.zones) {
      const first = isMirror(zone) && this.zone(firstViewOf(zone));
      if (first) this.zones.set(key, { ...first, zone: { ...first.zone, ...zone } });
    }
  }

  #trust(trusted: Trusted): void {
    const rules = groupBy(trusted.declared.aclRules, ({ zone }) => zoneKey(zone));
    const records = byZone(trusted.declared.records);
    for (const { zone } of trusted.declared.zones) {
      const key = zoneKey(zone);
      this.zones.set(key, {
        zone,
        rules: rules.get(key)?.map(({ rule }) => rule) ?? [],
        policy: trusted.policy,
        inStore: this.zones.has(key),
        trustedSets: records.get(key)?.sets,
      });
    }
  }

  zone(zone: ZoneRef): GovernedZone | undefined {
    return this.zones.get(zoneKey(zone));
  }

  /** By membership alone, whatever the actor's role. */
  isIn(group: string | undefined): boolean {
    return group !== undefined && !!this.groups.get(group)?.members.includes(this.actor.user);
  }

  /** Staff, admins, and those to whom a rule grants something. */
  hasStakeIn(ref: ZoneRef): boolean {
    const rights = this.rightsIn(ref);
    return this.actor.role !== undefined || rights.isAdmin || rights.hasGrant;
  }

  /** Whether the actor may learn the zone's settings, and which names it has. */
  sees(ref: ZoneRef): boolean {
    return !!this.zone(ref)?.zone.shared || this.hasStakeIn(ref);
  }

  rightsIn(ref: ZoneRef): ZoneRights {
    const { zone = refOf(ref), rules = [], policy = {} } = this.zone(ref) ?? {};
    const rights =
      this.#rights.get(zoneKey(ref)) ??
      new ZoneRights(this.actor, zone, rules, this.#ownGroups, sharedTypesOf(policy));
    this.#rights.set(zoneKey(ref), rights);
    return rights;
  }

  /** An empty store cannot tell that a live set is unowned, so nobody gains from its silence. */
  ownerGroupOf(zone: ZoneRef, set: SetRef, known: SetMap<KnownSet>, exists: boolean): OwnerGroup {
    const { inStore, trustedSets } = this.zone(zone) ?? {};
    const stored = known.get(set);
    const declared = trustedSets?.get(set);
    const group = stored?.ownerGroup ?? declared?.ownerGroup;
    return group ?? (!exists || stored || declared || (inStore && !trustedSets) ? null : undefined);
  }
}
