import { type Problem, sole, throwIfAny } from "../base/problems";
import { type Name, ROOT } from "../dns/name";
import { SetMap, type SetRef } from "../dns/record-set";
import type { DeclaredSet } from "../model/declarations";
import type { EditRequest, SetQuestion } from "../model/edit";
import type { ZoneRef } from "../model/governance";
import type { HistoryFilter, HistoryPage } from "../model/history";
import type { HostedZone, KnownGroup, KnownRule, KnownZone, Location, OwnedMirror } from "../model/known";
import type { KnownSet, ResourceOwner } from "../model/owner";
import type { WatchState } from "../model/watch";
import { objectionsTo, type Plan, zoneOf } from "../planner/plan";
import { adopter } from "./adopt";
import { apply } from "./apply";
import { applyByZone } from "./apply-by-zone";
import { claimTimes } from "./claims";
import { RunCoalescer } from "./coalesce";
import type { Context } from "./context";
import { directRun } from "./load";
import { locatorFor } from "./locate";
import { planBatchFile } from "./plan-batch-file";
import { planRollback } from "./plan-rollback";
import { access, history, readRecords, zoneNames } from "./queries";
import { recheck } from "./recheck";
import { loadAfterRecovery } from "./recover";
import type {
  Access,
  BackendTest,
  BatchReport,
  Control,
  PartOutcome,
  Planned,
  Run,
  Service,
  Synced,
} from "./service";
import { sync } from "./sync";

/** The service for whoever holds the DNS keys. */
export class LocalService implements Service {
  readonly #coalescer: RunCoalescer;
  readonly #adopt: ReturnType<typeof adopter>;

  constructor(private readonly context: Context) {
    this.#coalescer = new RunCoalescer(context);
    this.#adopt = adopter(context);
  }

  plan(run: Run): Promise<Plan> {
    return this.#coalescer.plan(run);
  }

  async apply(plan: Plan, run: Run): Promise<BatchReport> {
    throwIfAny(objectionsTo(plan, run));
    this.context.progress?.("Waiting for other runs in these zones");
    return this.context.store.withZoneLocks(locksFor(plan), async () => {
      const now = await loadAfterRecovery(run, this.context);
      return sole(await apply([{ plan: await recheck(plan, now), run }], now));
    });
  }

  applyByZone(plan: Plan, run: Run): AsyncIterable<PartOutcome> {
    return applyByZone(plan, run, this.context, (...part) => this.apply(...part));
  }

  converge(run: Run, control?: Control): Promise<Plan> {
    return this.#coalescer.converge(run, control);
  }

  adopt(owner: ResourceOwner, zone: ZoneRef, sets: readonly DeclaredSet[]): Promise<Problem[]> {
    return this.#adopt({ owner, zone, sets });
  }

  async claimTime(owner: string): Promise<number> {
    return (await claimTimes([{ owner }], this.context.store)).get(owner) ?? 0;
  }

  async marks(zone: ZoneRef, refs: readonly SetRef[]): Promise<SetMap<KnownSet>> {
    const known = await (await locatorFor(this.context, zone.name)).entryOf(zone);
    const names = refs.map(({ name }) => name);
    return known ? this.context.store.sets(known.id, names) : new SetMap();
  }

  planEdits(request: EditRequest): Promise<Planned> {
    return planBatchFile(request, this.context);
  }

  planRollback(batchId: string): Promise<Planned> {
    return planRollback(batchId, this.context);
  }

  sync(zones: readonly ZoneRef[], comment?: string): Promise<Synced> {
    const run = { ...directRun("sync", zones), comment };
    const names = zones.map(({ name }) => name);
    return this.context.store.withZoneLocks(names, async () =>
      sync(await loadAfterRecovery(run, this.context)),
    );
  }

  history(filter: HistoryFilter): Promise<HistoryPage> {
    return history(filter, this.context);
  }

  access(user: string, set: SetQuestion): Promise<Access> {
    return access(user, set, this.context);
  }

  async findZone(name: Name, backend?: string): Promise<ZoneRef> {
    return (await locatorFor(this.context, name)).choose(name, backend);
  }

  async zones(): Promise<ZoneRef[]> {
    return (await locatorFor(this.context)).all();
  }

  async mirrors(name: Name): Promise<OwnedMirror[]> {
    return (await locatorFor(this.context, name)).storedMirrors(name);
  }

  zoneNames(backend: string): Promise<Name[]> {
    return zoneNames(backend, this.context);
  }

  async testBackend(zone: ZoneRef): Promise<BackendTest> {
    return (await import("./conformance/test-backend")).testBackend(zone, this.context);
  }

  readRecords(zone: ZoneRef, refs?: readonly SetRef[]): Promise<SetMap> {
    return readRecords(zone, refs, this.context);
  }

  async group(name: string): Promise<KnownGroup | undefined> {
    return (await this.context.store.groups()).find(({ group }) => group.name === name);
  }

  async zone(zone: ZoneRef): Promise<KnownZone | undefined> {
    return (await locatorFor(this.context, zone.name)).entryOf(zone);
  }

  async rules(zone: ZoneRef): Promise<KnownRule[]> {
    const known = await this.zone(zone);
    return (await this.context.store.rules()).filter(({ zoneId }) => zoneId === known?.id);
  }

  async locate(zone: ZoneRef): Promise<Location> {
    return (await (await locatorFor(this.context, zone.name)).find(zone)).location;
  }

  async hostedZone(zone: ZoneRef): Promise<HostedZone | undefined> {
    const located = await (await locatorFor(this.context, zone.name)).find(zone);
    return located.use(async (backend) => backend.hostedZone?.());
  }

  updateWatch(
    owner: string,
    change: (state: WatchState) => WatchState | undefined,
  ): Promise<WatchState | undefined> {
    return this.context.store.transaction(async (writer) => {
      const state = change(await writer.watch(owner));
      if (state) await writer.putWatch(owner, state);
      return state;
    });
  }

  close(): Promise<void> {
    return this.context.store.close();
  }
}

/** Groups belong to no zone, so changes to them take the root's lock. */
function locksFor({ zones, governance }: Plan): Name[] {
  const governed = governance.map((change) => zoneOf(change)?.name ?? ROOT);
  return [...new Set([...zones.map(({ zone }) => zone.name), ...governed])];
}
