import { Coalescer } from "../base/coalescer";
import { problemsOf, sole, throwIfAny, UserError } from "../base/problems";
import { type Name, ROOT } from "../dns/name";
import { zoneKey, type ZoneRef } from "../model/governance";
import { objectionsTo, type Plan } from "../planner/plan";
import { apply } from "./apply";
import type { Context } from "./context";
import { load, type Loaded, locatedIn } from "./load";
import { makePlan, splitByZone } from "./plan";
import { readFacts } from "./plan-zone";
import { loadAfterRecovery } from "./recover";
import { type BatchReport, type Control, PartlyApplied, type Planned, type Run } from "./service";

interface Converging {
  readonly run: Run;
  readonly control?: Control;
}

/** A resource's run that concerns one name of one zone. */
interface Member extends Converging {
  readonly zone: ZoneRef;
  readonly name: Name;
}

/**
 * Lets concurrent runs on single names share their reads, writes and transactions. Each is still planned,
 * checked and recorded by itself, and fails alone. Any other run goes by itself.
 */
export class RunCoalescer {
  readonly #plans = new Coalescer<Member, Plan>(async (members) =>
    planEach(members, await load(leader(members).run, this.context)),
  );
  readonly #writes = new Coalescer<Member, Plan>(
    (members) => this.#converge(members, (shared) => planEach(members, shared)),
    ({ name }) => name,
  );

  constructor(private readonly context: Context) {}

  async plan(run: Run): Promise<Plan> {
    const member = asMember(run);
    if (!member) return makePlan(await load(run, this.context));
    return this.#plans.submit(`${zoneKey(member.zone)} ${run.declared.zones.length}`, member);
  }

  async converge(run: Run, control?: Control): Promise<Plan> {
    const { groups, zones } = run.declared;
    const member = groups.length + zones.length === 0 && asMember(run);
    if (member) return this.#writes.submit(zoneKey(member.zone), { ...member, control });
    return sole(await this.#converge([{ run, control }], async (loaded) => [await makePlan(loaded)]));
  }

  #converge(runs: readonly Converging[], planAll: (loaded: Loaded) => Promise<(Plan | Error)[]>) {
    const { run } = leader(runs);
    return this.context.store.withZoneLocks(locksFor(run), async () => {
      const loaded = await loadAfterRecovery(run, this.context);
      const results = (await planAll(loaded)).map((plan, index) => cleared(plan, runs[index] as Converging));
      const planned = results.filter((result): result is Planned => !(result instanceof Error));
      const reports = await apply(planned, loaded);
      return results.map((result) => {
        if (result instanceof Error) return result;
        const report = reports.shift() as BatchReport | Error;
        if (report instanceof Error) return report;
        const { status, problems, leftovers } = report;
        return status === "Complete"
          ? result.plan
          : new (leftovers.length > 0 ? PartlyApplied : UserError)(problems);
      });
    });
  }
}

/** Groups belong to no zone, so changes to them take the root's lock. */
function locksFor({ declared, previous = declared }: Run): Name[] {
  return [declared, previous].flatMap(({ groups, zones, aclRules, records }) => [
    ...groups.map(() => ROOT),
    ...[...zones, ...aclRules, ...records].map(({ zone }) => zone.name),
  ]);
}

function asMember(run: Run): Member | undefined {
  const { owner, declared, previous } = run;
  const records = [...declared.records, ...(previous?.records ?? [])];
  const [first] = records;
  if (owner.kind !== "resource" || !first || records.some(({ isList, sets }) => isList || sets.size !== 1))
    return undefined;
  const [name, other] = new Set(records.flatMap(({ sets }) => [...sets.names()]));
  const oneZone = records.every(({ zone }) => zoneKey(zone) === zoneKey(first.zone));
  return name && !other && oneZone ? { run, zone: first.zone, name } : undefined;
}

function leader<Item>(items: readonly Item[]): Item {
  return items[0] as Item;
}

async function planEach(members: readonly Member[], shared: Loaded): Promise<(Plan | Error)[]> {
  const views = members.map(({ run }) => ({ ...shared, run }));
  const facts = await locatedIn(shared, leader(members).zone).use((backend) =>
    readFacts(views.flatMap(splitByZone), backend, shared),
  );
  return Promise.all(
    views.map((own) => makePlan(own, facts).catch((error: unknown) => new UserError(problemsOf(error)))),
  );
}

function cleared(plan: Plan | Error, { run, control }: Converging): Planned | Error {
  if (plan instanceof Error) return plan;
  try {
    throwIfAny(objectionsTo(plan, run));
    control?.beforeWrite(plan);
    return { plan, run };
  } catch (error) {
    return new UserError(problemsOf(error));
  }
}
