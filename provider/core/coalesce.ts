import { Coalescer } from "../base/coalescer";
import { problemsOf, throwIfAny, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { Plan } from "../planner/plan";
import type { Context } from "./context";
import { executeApart } from "./apply-each";
import { makePlan, splitByZone, lackingConsent } from "./plan";
import { type Control, PartlyApplied, type Run } from "./service";
import { loadAfterRecovery } from "./recover";
import { locatedIn, type Loaded, load } from "./load";
import { readFacts } from "./plan-zone";

/** A resource's run that concerns one name of one zone. */
interface Member {
  readonly run: Run;
  readonly zone: ZoneRef;
  readonly name: Name;
  readonly control?: Control;
}

/**
 * Lets concurrent runs on single names share their reads, messages and transactions. Each is still planned,
 * judged and recorded by itself, and fails alone.
 */
export class RunCoalescer {
  readonly #plans = new Coalescer<Member, Plan>(async (members) =>
    planEach(members, await load(leader(members).run, this.context)),
  );
  readonly #writes = new Coalescer<Member, Plan>(
    (members) => this.context.store.withZoneLocks([leader(members).zone.name], () => this.#converge(members)),
    ({ name }) => name,
  );

  constructor(private readonly context: Context) {}

  /** Gives nothing for a run that cannot be merged. */
  plan(run: Run): Promise<Plan> | undefined {
    const member = asMember(run);
    return member && this.#plans.submit(`${zoneKey(member.zone)} ${run.declared.zones.length}`, member);
  }

  converge(run: Run, control?: Control): Promise<Plan> | undefined {
    const { groups, zones, records } = run.declared;
    // A server must be told of an owner group even where the data stay, which only a whole run does.
    if (this.context.remote && records.some(({ sets }) => [...sets].some((set) => set.ownerGroup)))
      return undefined;
    const member = groups.length + zones.length === 0 ? asMember(run) : undefined;
    return member && this.#writes.submit(zoneKey(member.zone), { ...member, control });
  }

  async #converge(members: readonly Member[]): Promise<(Plan | Error)[]> {
    const shared = await loadAfterRecovery(leader(members).run, this.context);
    const plans = await planEach(members, shared);
    const results = members.map((member, index) => cleared(plans[index] as Plan | Error, member));
    const parts = members.flatMap(({ run, name }, index) => {
      const plan = results[index] as Plan | Error;
      return plan instanceof Error ? [] : { run, name, plan };
    });
    const failures = await executeApart(parts, locatedIn(shared, leader(members).zone), shared);
    return results.map((result, index) => {
      const failure = failures.get((members[index] as Member).name);
      return failure
        ? new (failure.leftovers.length > 0 ? PartlyApplied : UserError)(failure.problems)
        : result;
    });
  }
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

function leader(members: readonly Member[]): Member {
  return members[0] as Member;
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

function cleared(plan: Plan | Error, { run, control }: Member): Plan | Error {
  if (plan instanceof Error) return plan;
  try {
    throwIfAny([...plan.refusals, ...lackingConsent(plan.cautions, run)]);
    control?.beforeWrite();
    return plan;
  } catch (error) {
    return new UserError(problemsOf(error));
  }
}
