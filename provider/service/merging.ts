import { Coalescer } from "../base/coalescer";
import { problemsOf, throwIfAny, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { zoneKey, type ZoneRef } from "../model/governance";
import { changesRecords, type Plan, writesOf } from "../planner/plan";
import { intentOf, newBatch, notRecorded, outcomeOf, standingPart } from "./applying";
import type { Context } from "./context";
import { writeApart } from "./merged-writing";
import { makePlan, splitByZone, unheeded } from "./planning";
import { hasMoved, Recorder } from "./recording";
import { type Control, PartlyApplied, type Run } from "./service";
import { settledSurvey } from "./settling";
import { siteOf, type Survey, survey } from "./survey";
import type { WriteFailure } from "./writing";
import { readFacts } from "./zone-planning";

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
export class Merger {
  readonly #plans = new Coalescer<Member, Plan>(async (members) =>
    planEach(members, await survey(leader(members).run, this.context)),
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
    const { groups, zones } = run.declared;
    const member = groups.length + zones.length === 0 ? asMember(run) : undefined;
    return member && this.#writes.submit(zoneKey(member.zone), { ...member, control });
  }

  async #converge(members: readonly Member[]): Promise<(Plan | Error)[]> {
    const { store } = this.context;
    const shared = await settledSurvey(leader(members).run, this.context);
    const site = siteOf(shared, leader(members).zone);
    const results = (await planEach(members, shared)).map((plan, index) =>
      plan instanceof Error ? plan : cleared(plan, members[index] as Member),
    );
    const going = results.flatMap((plan, index) => {
      const member = members[index] as Member;
      if (plan instanceof Error) return [];
      return {
        index,
        name: member.name,
        plan,
        batch: changesRecords(plan) ? newBatch({ ...shared, run: member.run }) : undefined,
      };
    });
    const writing = going.some(({ batch }) => batch);
    const marking = going.some(({ plan }) =>
      plan.zones.some(({ claims, releases }) => claims.length + releases.length > 0),
    );
    if (!writing && !marking && !hasMoved(site)) return results;

    let failures = new Map<Name, WriteFailure>();
    if (writing) {
      await store.transaction(async (writer) => {
        for (const { batch, plan } of going) if (batch) await writer.openBatch(batch, intentOf(plan));
      });
      failures = await writeApart(
        site,
        going.flatMap(({ plan }) => plan.zones.flatMap(writesOf)),
      );
    }
    try {
      await store.transaction(async (writer) => {
        const recorder = new Recorder(shared, writer);
        await recorder.recordSetsOf(
          going.map(({ name, plan }) => {
            const failure = failures.get(name);
            return { owner: plan.owner, zones: failure ? standingPart(plan, failure).zones : plan.zones };
          }),
        );
        for (const { batch, plan, name } of going)
          if (batch) await writer.closeBatch(batch.id, outcomeOf(plan, failures.get(name)));
      });
    } catch (error) {
      throw writing ? new PartlyApplied([notRecorded({ status: "Complete" }), ...problemsOf(error)]) : error;
    }
    for (const { index, name } of going) {
      const failure = failures.get(name);
      if (failure)
        results[index] = new (failure.standing.length > 0 ? PartlyApplied : UserError)(failure.problems);
    }
    return results;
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

async function planEach(members: readonly Member[], shared: Survey): Promise<(Plan | Error)[]> {
  const surveys = members.map(({ run }) => ({ ...shared, run }));
  const facts = await siteOf(shared, leader(members).zone).use((backend) =>
    readFacts(surveys.flatMap(splitByZone), backend, shared),
  );
  return Promise.all(
    surveys.map((own) => makePlan(own, facts).catch((error: unknown) => new UserError(problemsOf(error)))),
  );
}

function cleared(plan: Plan, { run, control }: Member): Plan | Error {
  try {
    throwIfAny([...plan.refusals, ...unheeded(plan.cautions, run)]);
    control?.beforeWrite();
    return plan;
  } catch (error) {
    return new UserError(problemsOf(error));
  }
}
