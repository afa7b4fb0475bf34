import { throwIfAny, UserError } from "../base/problems";
import { type Name, ROOT } from "../dns/name";
import type { SetMap, SetRef } from "../dns/record-set";
import type { BackendChoices } from "../model/backend-config";
import type { ZoneRef } from "../model/governance";
import type { KnownGroup, KnownRule, KnownZone } from "../model/known";
import type { Plan } from "../planner/plan";
import type { Store } from "../store/store";
import { execute } from "./applying";
import { makePlan, unheeded } from "./planning";
import { recheck } from "./rechecking";
import type { BatchReport, Run, Service } from "./service";
import { Sites } from "./sites";
import { survey } from "./survey";

/** The service for whoever holds the DNS keys. */
export class LocalService implements Service {
  constructor(
    private readonly choices: BackendChoices,
    private readonly store: Store,
  ) {}

  async plan(run: Run): Promise<Plan> {
    return makePlan(await survey(run, this.choices, this.store), this.store);
  }

  async apply(plan: Plan, run: Run): Promise<BatchReport> {
    throwIfAny(unheeded(plan.cautions, run));
    return this.store.withZoneLocks(locksForPlan(plan), async () => {
      const now = await survey(run, this.choices, this.store);
      return execute(await recheck(plan, now, this.store), now, this.store);
    });
  }

  converge(run: Run): Promise<Plan> {
    return this.store.withZoneLocks(locksForRun(run), async () => {
      const now = await survey(run, this.choices, this.store);
      const plan = await makePlan(now, this.store);
      throwIfAny(unheeded(plan.cautions, run));
      const { status, problems } = await execute(plan, now, this.store);
      if (status !== "Complete") throw new UserError(problems);
      return plan;
    });
  }

  async findZone(name: Name, backend?: string): Promise<ZoneRef> {
    return (await this.#sites(name)).choose(name, backend);
  }

  async readRecords(zone: ZoneRef, refs?: readonly SetRef[]): Promise<SetMap> {
    const site = await (await this.#sites(zone.name)).find(zone);
    return site.use((backend) => (refs ? backend.readSets(refs) : backend.readZone()));
  }

  async group(name: string): Promise<KnownGroup | undefined> {
    return (await this.store.groups()).find(({ group }) => group.name === name);
  }

  async zone(zone: ZoneRef): Promise<KnownZone | undefined> {
    return (await this.#sites(zone.name)).entryOf(zone);
  }

  async rules(zone: ZoneRef): Promise<KnownRule[]> {
    const known = await this.zone(zone);
    return (await this.store.rules()).filter(({ zoneId }) => zoneId === known?.id);
  }

  close(): Promise<void> {
    return this.store.close();
  }

  async #sites(name: Name): Promise<Sites> {
    return new Sites(this.choices, await this.store.zones([name]));
  }
}

/** Groups belong to no zone, so changes to them take the root's lock. */
function locksForPlan({ zones, governance }: Plan): Name[] {
  const governed = governance.map((change) => {
    if (change.kind === "aclRule") return change.zone.name;
    return change.kind === "zone" ? ((change.after ?? change.before)?.name ?? ROOT) : ROOT;
  });
  return [...new Set([...zones.map(({ zone }) => zone.name), ...governed])];
}

function locksForRun({ declared, previous = declared }: Run): Name[] {
  const names = [declared, previous].flatMap(({ groups, zones, aclRules, records }) => [
    ...groups.map(() => ROOT),
    ...[...zones, ...aclRules, ...records].map(({ zone }) => zone.name),
  ]);
  return [...new Set(names)];
}
