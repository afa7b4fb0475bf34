import { problemsOf } from "../base/problems";
import type { Name } from "../dns/name";
import { changesRecords, type Plan, writesOf } from "../planner/plan";
import { intentOf, newBatch, notRecorded, outcomeOf, leftoverPart } from "./apply";
import { writeApart } from "./write-each";
import { hasMoved, Recorder } from "./record";
import { PartlyApplied, type Run } from "./service";
import type { LocatedZone } from "./locate";
import type { Loaded } from "./load";
import type { WriteFailure } from "./write";

/** A plan for one name of a zone. */
export interface Part {
  readonly run: Run;
  readonly name: Name;
  readonly plan: Plan;
}

/** `execute` for plans that share their messages and transactions. Each is a batch of its own. Gives those that failed. */
export async function executeApart(
  parts: readonly Part[],
  located: LocatedZone,
  shared: Loaded,
): Promise<Map<Name, WriteFailure>> {
  const { store } = shared.context;
  const batches = parts
    .filter(({ plan }) => changesRecords(plan))
    .map((part) => ({ ...part, batch: newBatch({ ...shared, run: part.run }) }));
  const marking = parts.some(({ plan }) =>
    plan.zones.some(({ claims, releases }) => claims.length + releases.length > 0),
  );
  let failures = new Map<Name, WriteFailure>();
  if (batches.length > 0) {
    await store.transaction(async (writer) => {
      for (const { batch, plan } of batches) await writer.openBatch(batch, intentOf(plan));
    });
    failures = await writeApart(
      located,
      batches.flatMap(({ plan }) => plan.zones.flatMap(writesOf)),
    );
  } else if (!marking && !hasMoved(located)) return failures;

  const done = parts.map(({ name, plan }) => {
    const failure = failures.get(name);
    return { owner: plan.owner, zones: failure ? leftoverPart(plan, failure).zones : plan.zones };
  });
  try {
    await store.transaction(async (writer) => {
      await new Recorder(shared, writer).recordSetsOf(done);
      for (const { batch, plan, name } of batches)
        await writer.closeBatch(batch.id, outcomeOf(plan, failures.get(name)));
    });
  } catch (error) {
    throw batches.length > 0
      ? new PartlyApplied([notRecorded({ status: "Complete" }), ...problemsOf(error)])
      : error;
  }
  return failures;
}
