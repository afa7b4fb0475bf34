import { randomUUID } from "node:crypto";
import type { RecordSet } from "../dns/record-set";
import { hasSettings, zoneKey, type Zone, type ZoneRef } from "../model/governance";
import type { KnownZone } from "../model/known";
import { type KnownSet, NOBODY } from "../model/owner";
import { sameFields } from "../planner/governance";
import type { GovernanceChange } from "../model/history";
import type { Changes, ZonePlan } from "../planner/plan";
import type { StoreWriter } from "../store/store";
import type { LocatedZone } from "./locate";
import { locatedIn, type Loaded } from "./load";

type OwnedPlan = ZonePlan & { readonly owner: string };

/** Brings the store in line with what a run did. */
export class Recorder {
  readonly #zones: Map<string, KnownZone>;
  /** Each zone's backend name in the store, which may not be the one that this run uses. */
  readonly #storedNames: Map<string | undefined, string | undefined>;
  readonly #owner: string;

  constructor(
    private readonly loaded: Loaded,
    private readonly store: StoreWriter,
  ) {
    this.#owner = loaded.run.owner.id;
    this.#zones = new Map(loaded.known.zones.map((entry) => [zoneKey(entry.zone), entry]));
    this.#storedNames = new Map(
      [...loaded.locatedZones.values()].map(({ known }) => [known?.id, known?.zone.backend]),
    );
  }

  async record({ governance, zones }: Changes): Promise<void> {
    const abandons = (change: GovernanceChange) => change.kind === "zone" && !change.after;
    for (const change of governance) if (!abandons(change)) await this.#recordGovernance(change);
    await this.recordSetsOf([{ owner: this.#owner, zones }]);
    for (const change of governance) if (abandons(change)) await this.#recordGovernance(change);
  }

  /** The record sets of runs that were written together, each under its own owner. */
  async recordSetsOf(runs: readonly { owner: string; zones: readonly ZonePlan[] }[]): Promise<void> {
    const byZone = new Map<string, OwnedPlan[]>();
    for (const { owner, zones } of runs) {
      for (const plan of zones)
        byZone.set(zoneKey(plan.zone), [...(byZone.get(zoneKey(plan.zone)) ?? []), { ...plan, owner }]);
    }
    for (const plans of byZone.values()) await this.#recordSets(plans);
  }

  /** Makes sure that the store has the zone, and knows where it is now. */
  async enter(zone: ZoneRef): Promise<KnownZone> {
    const entry = this.#zones.get(zoneKey(zone));
    const located = locatedIn(this.loaded, zone);
    if (entry && !hasMoved(located)) return entry;
    const { location, connection, policy } = located;
    return this.#put({
      id: randomUUID(),
      zone: located.zone,
      owner: null,
      declaredBy: [],
      ...entry,
      location,
      connection,
      policy,
    });
  }

  async #recordGovernance(change: GovernanceChange): Promise<void> {
    const owner = this.#owner;
    if (change.kind === "group") {
      if (change.after) await this.store.putGroup({ group: change.after, owner });
      else if (change.before) await this.store.deleteGroup(change.before.name);
    } else if (change.kind === "zone") {
      if (change.after) await this.#declare(change.after);
      else if (change.before) await this.#abandon(change.before);
    } else {
      const { id: zoneId } = this.#zones.get(zoneKey(change.zone)) ?? (await this.enter(change.zone));
      if (change.after) await this.store.putRule({ zoneId, rule: change.after, owner });
      else if (change.before) await this.store.deleteRule({ zoneId, rule: change.before, owner });
    }
  }

  async #declare(zone: Zone): Promise<void> {
    const entry = await this.enter(zone);
    const declaredBy = [...new Set([...entry.declaredBy, this.#owner])];
    const withSettings = hasSettings(zone)
      ? { ...entry, zone, owner: this.#owner }
      : this.#withoutOurSettings(entry);
    await this.#put({ ...withSettings, declaredBy });
  }

  async #abandon(zone: Zone): Promise<void> {
    const entry = this.#zones.get(zoneKey(zone));
    if (!entry) return;
    const sets = [...(await this.store.sets(entry.id))];
    const declaredBy = entry.declaredBy.filter((owner) => owner !== this.#owner);
    const inUse =
      declaredBy.length > 0 ||
      sets.some(({ owner }) => owner !== null && owner !== this.#owner) ||
      this.loaded.known.rules.some(({ zoneId, owner }) => zoneId === entry.id && owner !== this.#owner);
    if (!inUse) return this.store.deleteZone(entry.id);
    await this.store.putSets(entry.id, disowned(sets, this.#owner));
    await this.#put({ ...this.#withoutOurSettings(entry), declaredBy });
  }

  async #recordSets(plans: readonly OwnedPlan[]): Promise<void> {
    const { id } = await this.enter((plans[0] as OwnedPlan).zone);
    const needed = plans.flatMap(({ owner, changes, releases }) => [
      ...releases,
      ...(owner === NOBODY ? changes.filter(({ before, after }) => before && after) : []),
    ]);
    const known = await this.store.sets(
      id,
      needed.map(({ name }) => name),
    );
    const mark = (set: RecordSet, owner: string, ownerGroup?: string): KnownSet => {
      const { name, type, ttl, rdata } = set;
      return {
        name,
        type,
        ttl,
        rdata,
        owner: owner === NOBODY ? (known.get(set)?.owner ?? null) : owner,
        ownerGroup,
      };
    };
    function* marks(): Iterable<KnownSet> {
      for (const { owner, changes, claims, releases } of plans) {
        for (const { after, ownerGroup, holder } of changes) {
          if (after)
            yield holder === undefined
              ? mark(after, owner, ownerGroup)
              : { ...mark(after, owner, ownerGroup), owner: holder };
        }
        for (const claim of claims) yield mark(claim, owner, claim.ownerGroup);
        yield* disowned(
          releases.flatMap((set) => known.get(set) ?? []),
          owner,
        );
      }
    }
    await this.store.deleteSets(
      id,
      plans.flatMap(({ changes }) => changes.filter(({ after }) => !after)),
    );
    await this.store.putSets(id, marks());
  }

  #withoutOurSettings(entry: KnownZone): KnownZone {
    const { name, backend } = entry.zone;
    return entry.owner === this.#owner ? { ...entry, zone: { name, backend }, owner: null } : entry;
  }

  async #put(entry: KnownZone): Promise<KnownZone> {
    this.#zones.set(zoneKey(entry.zone), entry);
    const backend = this.#storedNames.get(entry.id) ?? entry.zone.backend;
    await this.store.putZone({ ...entry, zone: { ...entry.zone, backend } });
    return entry;
  }
}

function disowned(sets: readonly KnownSet[], former: string): KnownSet[] {
  return sets
    .filter(({ owner }) => owner === former)
    .map((set) => ({ ...set, owner: null, ownerGroup: undefined }));
}

/** Whether the zone's server, keys or policy are no longer those in the store. */
export function hasMoved({ zone, known, location, connection, policy }: LocatedZone): boolean {
  if (known?.zone.backend !== zone.backend) return false;
  return !sameFields([known.location, known.connection, known.policy], [location, connection, policy]);
}
