import { randomUUID } from "node:crypto";
import { userInfo } from "node:os";
import { groupBy } from "../base/group-by";
import type { RecordSet } from "../dns/record-set";
import type { ZoneRights } from "../model/access/rights";
import type { Batch } from "../model/batch";
import {
  byZone,
  distinctZones,
  firstViewOf,
  hasSettings,
  isMirror,
  refOf,
  ruleKey,
  type Zone,
  zoneKey,
  type ZoneRef,
} from "../model/governance";
import type { GovernanceChange, IntendedChange } from "../model/history";
import type { GroupWithId, KnownZone } from "../model/known";
import { type KnownSet, NOBODY } from "../model/owner";
import { sameFields } from "../planner/governance";
import { type Changes, type Plan, touchedZones, type ZonePlan } from "../planner/plan";
import type { BatchOutcome, Collection, ServerWriter } from "../store/store";
import { CLAIMS, claimTimes, TAKERS, TENANTS } from "./claims";
import type { Context } from "./context";
import { handOverZone } from "./hand-over-zone";
import { type Loaded, locatedIn } from "./load";
import type { LocatedZone } from "./locate";
import { nameApart } from "./namesakes";
import type { Run } from "./service";
import { forgetShares, recordShares, setsWithShares } from "./shares";

type OwnedPlan = ZonePlan & { readonly owner: string };
type Basis = Pick<Loaded, "context" | "known" | "locatedZones" | "authority">;

/** A batch that a server has yet to enter in its change logs, with the ids that the history does not keep. */
export interface UnloggedBatch {
  readonly id: string;
  readonly zones: readonly (Zone & { readonly id: string })[];
  readonly groups: readonly GroupWithId[];
}

export const UNLOGGED: Collection<UnloggedBatch> = { kind: "unloggedBatch", keysOf: ({ id }) => ({ id }) };

/** Brings the store in line with what was done. What is changed in no owner's name keeps the owner that it has. */
export class Recorder {
  readonly #zones: Map<string, KnownZone>;
  /** Each zone's backend name in the store, which may not be the one that this run uses. */
  readonly #storedNames: Map<string | undefined, string | undefined>;
  /** The groups that changed, as they are or last were. */
  #groups: GroupWithId[] = [];

  constructor(
    private readonly basis: Basis,
    private readonly store: ServerWriter,
  ) {
    this.#zones = byZone(basis.known.zones);
    this.#storedNames = new Map(
      [...basis.locatedZones.values()].map(({ known }) => [known?.id, known?.zone.backend]),
    );
  }

  async record(plans: readonly Plan[]): Promise<void> {
    const governance = plans.flatMap(({ owner, governance }) =>
      governance.map((change) => ({ owner, change })),
    );
    const abandons = (change: GovernanceChange) => change.kind === "zone" && !change.after;
    const names = new Set(
      governance.flatMap(({ change }) =>
        change.kind === "group" ? (change.after ?? change.before)?.name : [],
      ),
    );
    const changedGroups = async () =>
      names.size > 0 ? (await this.store.groupsWithIds()).filter(({ group }) => names.has(group.name)) : [];
    const former = await changedGroups();
    for (const { change, owner } of governance) if (!abandons(change)) await this.#govern(change, owner);
    this.#groups = [...(await changedGroups()), ...former];
    const owned = plans.flatMap(({ owner, zones }) => zones.map((plan) => ({ ...plan, owner })));
    for (const own of groupBy(owned, ({ zone }) => zoneKey(zone)).values()) await this.#recordSets(own);
    for (const { change, owner } of governance) if (abandons(change)) await this.#govern(change, owner);
    await this.#recordClaims(plans);
  }

  /** For a plan that needs no write to DNS: its entry in the history, and all that it changes. */
  async recordAtOnce(batch: Batch, plan: Plan): Promise<void> {
    await this.store.openBatch(batch, intentOf(plan));
    await this.record([plan]);
    await this.close(batch, plan, { status: "Complete", changes: "Complete" });
  }

  /** Gives a batch its outcome, once what it did is recorded. A server logs its users' changes as it accepts them. */
  async close({ id, owner }: Batch, changes: Changes, outcome: BatchOutcome): Promise<void> {
    const { remote, serverPolicy } = this.basis.context;
    await this.store.closeBatch(id, outcome);
    if (remote || (serverPolicy && owner === NOBODY) || outcome.status === "Failed") return;
    const entries = touchedZones(changes).flatMap((zone) => this.#zones.get(zoneKey(zone)) ?? []);
    const touched = entries.map(({ id, zone }) => ({ id, ...refOf(zone), mirrorOf: zone.mirrorOf }));
    await this.store.putDocument(UNLOGGED, { id, zones: touched, groups: this.#groups });
  }

  async #recordClaims(plans: readonly Plan[]): Promise<void> {
    const { store, basis } = this;
    const times = await claimTimes(plans, store);
    for (const plan of plans) {
      const { owner, claimedAt: time = plan.zones.length + plan.governance.length > 0 ? Date.now() : 0 } =
        plan;
      if (owner !== NOBODY && time > (times.get(owner) ?? 0))
        await store.putDocument(CLAIMS, { owner, time });
      if (plan.takesOver) await store.putDocument(TAKERS, { owner });
    }
    const { tenant } = basis.context;
    for (const zone of tenant ? distinctZones(plans.flatMap(touchedZones)) : []) {
      const zoneId = this.#zones.get(zoneKey(zone))?.id;
      if (zoneId && tenant) await store.putDocument(TENANTS, { zoneId, tenant });
    }
  }

  /** Makes sure that the store has the zone, and knows where it is now. */
  async #enter(zone: ZoneRef): Promise<KnownZone> {
    const entry = this.#zones.get(zoneKey(zone));
    const located = this.basis.locatedZones.get(zoneKey(zone));
    if (entry && !(located && hasMoved(located))) return entry;
    const { zone: ref, location, connection, policy, namesakes, first } = locatedIn(this.basis, zone);
    const fresh = {
      id: randomUUID(),
      zone: first ? { ...ref, mirrorOf: first.zone.backend } : ref,
      owner: null,
      declaredBy: [],
    };
    if (namesakes.length > 0) this.#storedNames.set(fresh.id, nameApart(ref.backend, location));
    return this.#put({ ...fresh, ...entry, location, connection, policy });
  }

  async #govern(change: GovernanceChange, owner: string): Promise<void> {
    const { groups, rules } = this.basis.known;
    if (change.kind === "group") {
      const { before, after } = change;
      if (!after) return this.store.deleteGroup(before?.name ?? "");
      if (before && before.name !== after.name) await this.store.renameGroup(before.name, after.name);
      const holder = owner || groups.find(({ group }) => group.name === before?.name)?.owner;
      await this.store.putGroup({ group: after, owner: holder ?? NOBODY });
    } else if (change.kind === "zone") {
      if (change.after) await this.#declare(change.after, owner);
      else if (change.before) await this.#abandon(change.before, owner);
    } else {
      const { id: zoneId } = this.#zones.get(zoneKey(change.zone)) ?? (await this.#enter(change.zone));
      const { before, after } = change;
      if (!after) return before ? this.store.deleteRule({ zoneId, rule: before, owner }) : undefined;
      const holder =
        owner ||
        rules.find((known) => known.zoneId === zoneId && ruleKey(known.rule) === ruleKey(after))?.owner;
      await this.store.putRule({ zoneId, rule: after, owner: holder ?? NOBODY });
    }
  }

  async #declare(zone: Zone, owner: string): Promise<void> {
    const entry = await this.#enter(zone);
    await this.#followMove(entry, zone, owner);
    const isEdit = owner === NOBODY && entry.declaredBy.length > 0;
    const declaredBy = isEdit ? entry.declaredBy : [...new Set([...entry.declaredBy, owner])];
    const declared = hasSettings(zone)
      ? { ...entry, zone, owner: owner || (entry.owner ?? NOBODY) }
      : withoutSettingsOf(entry.owner === null ? null : owner, entry);
    await this.#put({ ...declared, declaredBy });
  }

  /** A mirror may become the first view, and a rollback may undo that. */
  async #followMove(entry: KnownZone, zone: Zone, owner: string): Promise<void> {
    const { known, locatedZones } = this.basis;
    if (isMirror(entry.zone) && !isMirror(zone)) {
      const left = entry.owner === null ? undefined : this.#zones.get(zoneKey(firstViewOf(entry.zone)));
      if (left) await handOverZone(left.id, entry.id, owner, this.store);
    } else if (isMirror(zone) && !isMirror(entry.zone)) {
      const first = firstViewOf(zone);
      const isNew = locatedZones.has(zoneKey(first)) && !byZone(known.zones).has(zoneKey(first));
      if (isNew) await handOverZone(entry.id, (await this.#enter(first)).id, owner, this.store);
    }
  }

  /** Whether the run makes one of this view's mirrors the first. */
  #movesFrom(view: ZoneRef): boolean {
    const { known, locatedZones } = this.basis;
    return known.zones.some(({ zone }) => {
      const located = locatedZones.get(zoneKey(zone));
      return isMirror(zone) && zoneKey(firstViewOf(zone)) === zoneKey(view) && !!located && !located.first;
    });
  }

  async #abandon(zone: Zone, former: string): Promise<void> {
    const entry = this.#zones.get(zoneKey(zone));
    if (!entry) return;
    const sets = [...(await setsWithShares(entry.id, this.store))];
    const declaredBy = entry.declaredBy.filter((owner) => owner !== former);
    const inUse =
      sets.some(({ owner }) => owner !== null && owner !== former) ||
      sets.some(({ shares }) => shares?.some(({ owner }) => owner !== former)) ||
      (await this.store.rules()).some(({ zoneId, owner }) => zoneId === entry.id && owner !== former);
    // Others have sets in a mirror only because it is one, and have their marks in the view that a zone moves to.
    if (declaredBy.length === 0 && (!inUse || isMirror(entry.zone) || this.#movesFrom(zone))) {
      await forgetShares(entry.id, this.store);
      return this.store.deleteZone(entry.id);
    }
    const releases = sets.filter(({ shares }) => shares);
    await recordShares(entry.id, [{ owner: former, changes: [], claims: [], releases }], this.store);
    await this.store.putSets(entry.id, disowned(sets, former, this.basis.authority?.rightsIn(zone)));
    await this.#put({ ...withoutSettingsOf(former, entry), declaredBy });
  }

  async #recordSets(plans: readonly OwnedPlan[]): Promise<void> {
    const { id, zone } = await this.#enter((plans[0] as OwnedPlan).zone);
    const rights = this.basis.authority?.rightsIn(zone);
    const needed = plans.flatMap(({ owner, changes, releases }) => [
      ...releases,
      ...(owner === NOBODY ? changes.filter(({ before, after }) => before && after) : []),
    ]);
    const known = await this.store.sets(
      id,
      needed.map(({ name }) => name),
    );
    const mark = (set: RecordSet, by: string, ownerGroup?: string): KnownSet => {
      const { name, type, ttl, rdata } = set;
      const owner = by === NOBODY ? (known.get(set)?.owner ?? null) : by;
      return { name, type, ttl, rdata, owner, ownerGroup };
    };
    function* marks(): Iterable<KnownSet> {
      for (const { owner, changes, claims, releases } of plans) {
        for (const { after, ownerGroup, holder: given, share } of changes) {
          const holder = share ? null : given;
          const marked = after && mark(after, owner, ownerGroup);
          if (marked) yield holder === undefined ? marked : { ...marked, owner: holder };
        }
        for (const claim of claims) {
          const marked = mark(claim, owner, claim.ownerGroup);
          yield claim.share ? { ...marked, owner: null } : marked;
        }
        yield* disowned(
          releases.flatMap((set) => known.get(set) ?? []),
          owner,
          rights,
        );
      }
    }
    await this.store.deleteSets(
      id,
      plans.flatMap(({ changes }) => changes.filter(({ after }) => !after)),
    );
    await this.store.putSets(id, marks());
    await recordShares(id, plans, this.store);
  }

  async #put(entry: KnownZone): Promise<KnownZone> {
    this.#zones.set(zoneKey(entry.zone), entry);
    const backend = this.#storedNames.get(entry.id) ?? entry.zone.backend;
    const first = isMirror(entry.zone) ? this.#zones.get(zoneKey(firstViewOf(entry.zone))) : undefined;
    const mirrorOf = (first && this.#storedNames.get(first.id)) ?? entry.zone.mirrorOf;
    await this.store.putZone({ ...entry, zone: { ...entry.zone, backend, mirrorOf } });
    return entry;
  }
}

function withoutSettingsOf(owner: string | null, entry: KnownZone): KnownZone {
  return entry.owner === owner ? { ...entry, zone: refOf(entry.zone), owner: null } : entry;
}

/** Anyone can call their manifest by an owner's name, so giving a set up must not free it of another's group. */
function disowned(sets: readonly KnownSet[], former: string, rights: ZoneRights | undefined): KnownSet[] {
  return sets
    .filter(({ owner }) => owner === former)
    .map(({ ownerGroup, ...set }) => ({
      ...set,
      owner: null,
      ...(rights?.mayTakeFrom(ownerGroup) === false && { ownerGroup }),
    }));
}

/** Whether the zone's server, keys or policy are no longer those in the store. */
export function hasMoved({ zone, known, location, connection, policy }: LocatedZone): boolean {
  if (known?.zone.backend !== zone.backend) return false;
  return !sameFields([known.location, known.connection, known.policy], [location, connection, policy]);
}

export function newBatch({ owner, comment, user }: Run, { actor }: Context): Batch {
  return {
    id: randomUUID(),
    origin: owner.kind === "direct" ? owner.origin : "apply",
    createdAt: new Date().toISOString(),
    user: user ?? actor?.user ?? operatorName(),
    owner: owner.id,
    comment,
    status: "PendingProcessing",
  };
}

export function* intentOf({ zones, governance }: Changes): Iterable<IntendedChange> {
  for (const { zone, changes } of zones)
    for (const change of changes) {
      const { name, type, before, after, ownerGroup, former, share } = change;
      yield {
        kind: "recordSet",
        zone,
        name,
        type,
        before,
        after,
        ownerGroup,
        former,
        ...(share && { share }),
      };
    }
  yield* governance;
}

/** A container may run as a user id that has no name. */
export function operatorName(): string {
  try {
    return userInfo().username;
  } catch {
    return "operator";
  }
}
