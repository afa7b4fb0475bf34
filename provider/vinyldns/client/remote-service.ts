import { mapAll } from "../../base/concurrency";
import { throwIfAny } from "../../base/problems";
import type { Context } from "../../core/context";
import { LocalService } from "../../core/local-service";
import { planBatchFile } from "../../core/plan-batch-file";
import type { Access, Planned, Run, Service, ServiceOptions, Synced } from "../../core/service";
import type { Name } from "../../dns/name";
import type { SetMap, SetRef } from "../../dns/record-set";
import type { EditRequest, SetQuestion } from "../../model/edit";
import { refOf, type ZoneRef } from "../../model/governance";
import type { HistoryFilter, HistoryPage } from "../../model/history";
import type { KnownGroup, KnownRule, KnownZone } from "../../model/known";
import { NOBODY } from "../../model/owner";
import type { Plan } from "../../planner/plan";
import { openStore } from "../../store/open";
import { serverAccess, zonesInReach } from "./access";
import { Api } from "./api";
import { ApiRemote } from "./api-remote";
import { ApiDirectory, notConnected } from "./directory";
import type { Endpoint } from "./endpoint";
import { serverHistory } from "./history";
import { isHidden, listSets, shownSets, unreadable } from "./list-sets";
import { allStillNeeded } from "./read-governance";
import { syncZone } from "./write-governance";

export async function openRemoteService(
  endpoint: Endpoint,
  options: Omit<ServiceOptions, "actor" | "trusted">,
): Promise<Service> {
  const api = new Api(endpoint);
  const store = await openStore(options.store);
  return new RemoteService(
    { ...options, anyBackend: true, store, remote: new ApiRemote(api, options.policy) },
    api,
  );
}

/** The service for whoever holds an API's keys. It plans as the local one does, and asks the server for the facts. */
class RemoteService extends LocalService {
  constructor(
    private readonly project: Context,
    private readonly api: Api,
  ) {
    super(project);
  }

  /** What the server lacks is a difference, however new the store is. */
  override async plan(run: Run): Promise<Plan> {
    const plan = await super.plan(run);
    const firstRun = plan.firstRun && (await allStillNeeded(plan.governance, this.#directory())).length === 0;
    return { ...plan, firstRun };
  }

  override zones(): Promise<ZoneRef[]> {
    return zonesInReach(this.project, this.#directory());
  }

  override async planEdits(request: EditRequest): Promise<Planned> {
    const zones = (await this.zones()).map((zone) => ({ zone }));
    const { plan, run } = await planBatchFile(request, { ...this.project, zones });
    throwIfAny((await this.project.remote?.judge(plan))?.refusals ?? []);
    return { plan, run };
  }

  override async sync(zones: readonly ZoneRef[], comment?: string): Promise<Synced> {
    await mapAll(zones, 1, ({ name }) => syncZone(this.api, name));
    return super.sync(zones, comment);
  }

  /** The server knows nothing of our batches, and logs groups and rules in other terms. */
  override async history(filter: HistoryFilter): Promise<HistoryPage> {
    if (filter.batch !== undefined || (filter.kind ?? "recordSet") !== "recordSet")
      return super.history(filter);
    const directory = this.#directory();
    const declared = (this.project.zones ?? []).map(({ zone }) => refOf(zone));
    const zones = filter.zones
      ? await mapAll(filter.zones, 1, (name) => this.findZone(name))
      : declared.length > 0
        ? declared
        : await zonesInReach(this.project, directory);
    return serverHistory(filter, zones, directory);
  }

  override access(user: string, set: SetQuestion): Promise<Access> {
    return serverAccess(user, set, this.project, this.#directory());
  }

  override zoneNames(): Promise<Name[]> {
    return this.#directory().zoneNames();
  }

  /** Asking for a set that the caller may not read is an error, so that it is never taken for a deleted one. */
  override async readRecords({ name }: ZoneRef, refs?: readonly SetRef[]): Promise<SetMap> {
    const zone = await this.#directory().zoneNamed(name);
    if (!zone) throw notConnected(name);
    const live = await listSets(this.api, zone, refs);
    const asked = (refs ?? []).flatMap((set) => (set.type !== "SOA" && live.get(set)) || []);
    throwIfAny(asked.filter(isHidden).map(unreadable));
    return shownSets(live);
  }

  override async group(name: string): Promise<KnownGroup | undefined> {
    const group = await this.#directory().group(name);
    return group && { group, owner: NOBODY };
  }

  override async zone(ref: ZoneRef): Promise<KnownZone | undefined> {
    const zone = await this.#directory().zone(ref);
    return zone && { id: zone.name, zone, location: await this.locate(ref), owner: null, declaredBy: [] };
  }

  override async rules({ name }: ZoneRef): Promise<KnownRule[]> {
    return (await this.#directory().rules(name)).map(({ rule }) => ({ zoneId: name, rule, owner: NOBODY }));
  }

  #directory(): ApiDirectory {
    return new ApiDirectory(this.api);
  }
}
