import { type Problem, UserError } from "../../base/problems";
import { SetMap } from "../../dns/record-set";
import { sameData, sameSet } from "../../model/equivalence";
import { zoneKey } from "../../model/governance";
import { markOf, NOBODY } from "../../model/owner";
import { describeSet, excludeEachOther } from "../../model/validation";
import { type PlannedChange, planOf, zonePlanOf } from "../../planner/plan";
import { withNextSerial } from "../../planner/diff";
import { apply } from "../../core/apply";
import type { Leftover } from "../../core/service";
import { loadAfterRecovery } from "../../core/recover";
import { directRun, knownSets, type Loaded } from "../../core/load";
import type { ServerContext } from "../context";
import type { QueuedChange, Job, Outcome } from "./jobs";

export interface QueuedRecordChange extends QueuedChange {
  /** A request for ownership by someone who may not write the set. It must not touch DNS, whatever that holds. */
  readonly noteOnly?: boolean;
}

/**
 * Applies a round's jobs. The caller holds their zones' locks. What DNS already has is not written again, so a job whose
 * server died halfway can simply be run once more.
 */
export async function runJobs(jobs: readonly Job[], context: ServerContext): Promise<Outcome[]> {
  const [zones, groups] = await context.store.snapshot(
    async (reader) => [await reader.zones(), await reader.groupsWithIds()] as const,
  );
  const edits = jobs.flatMap((job) => job.edits);
  const connected = ({ zoneId, zone }: QueuedChange) =>
    zones.some((entry) => entry.id === zoneId && zoneKey(entry.zone) === zoneKey(zone));
  const lost = edits.find((edit) => !connected(edit));
  if (lost)
    throw new UserError({
      code: "ZoneNotKnown",
      message: `${lost.zone.name} was abandoned or moved before the change was applied`,
    });

  const loaded = await loadAfterRecovery(
    directRun(
      "edit",
      edits.map(({ zone }) => zone),
    ),
    context,
  );
  const planned = await planZoneEdits(
    edits,
    loaded,
    (id) => groups.find((entry) => entry.id === id)?.group.name,
  );
  const parts = jobs.map((job) => {
    const results = job.edits.flatMap((edit) => planned.get(edit) ?? []);
    const changesIn = (key: string) => results.flatMap(({ zone, change }) => (zone === key && change) || []);
    const zonePlans = [...loaded.locatedZones]
      .map(([key, { zone }]) => zonePlanOf(zone, changesIn(key)))
      .filter(({ changes }) => changes.length > 0);
    const run = { ...loaded.run, user: job.userName, comment: job.comment };
    return {
      job,
      run,
      name: (job.edits[0] as QueuedChange).name,
      plan: planOf(NOBODY, { zones: zonePlans, refusals: results.flatMap(({ problem }) => problem ?? []) }),
    };
  });

  const sound = parts.filter(({ plan }) => plan.refusals.length === 0);
  const reports = await apply(sound, loaded);
  return parts.map((part) => {
    const report = reports[sound.indexOf(part)] ?? { problems: part.plan.refusals, leftovers: [] };
    if (report instanceof Error) throw report;
    return outcomeOf(part.job, report);
  });
}

function outcomeOf(
  { edits }: Job,
  { problems, leftovers }: { problems: readonly Problem[]; leftovers: readonly Leftover[] },
): Outcome {
  const stands = (edit: QueuedChange) =>
    leftovers.some(
      ({ zone, change }) => zoneKey(zone) === zoneKey(edit.zone) && describeSet(change) === describeSet(edit),
    );
  return {
    status: problems.length === 0 ? "Complete" : leftovers.length > 0 ? "PartialFailure" : "Failed",
    problems,
    leftovers: edits.filter(stands),
  };
}

async function planZoneEdits(
  edits: readonly QueuedRecordChange[],
  loaded: Loaded,
  groupName: (id?: string) => string | undefined,
) {
  const planned = new Map<QueuedChange, { zone: string; change?: PlannedChange; problem?: Problem }>();
  for (const [zone, located] of loaded.locatedZones) {
    const here = new SetMap(edits.filter((edit) => zoneKey(edit.zone) === zone && !edit.noteOnly));
    if (here.size === 0) continue;
    const known = await knownSets(located, loaded, [...here.names()]);
    await located.use(async (backend) => {
      const live = await backend.readSets([...here], {
        wholeNames: [...here].some(({ type, before }) => type === "CNAME" && !before),
      });
      const changes: PlannedChange[] = [];
      for (const edit of here) {
        const { name, type, after } = edit;
        const [now = null, mark, ownerGroup] = [
          live.get(edit),
          known.get(edit),
          groupName(edit.ownerGroupId),
        ];
        const marks = { ownerGroup, former: mark && markOf(mark) };
        const blocked =
          after && live.at(name).some((set) => excludeEachOther(set.type, type) && !here.has(set));
        if (sameSet(now, after)) {
          const recorded = sameSet(mark, after) && (!after || mark?.ownerGroup === ownerGroup);
          if (!recorded)
            planned.set(edit, {
              zone,
              change: { name, type, before: mark ?? null, after, ...marks, storeOnly: true },
            });
        } else if (blocked || (now && !(edit.before && sameData(now, edit.before)))) {
          const message = `${describeSet(edit)} is not in DNS as the change expects`;
          planned.set(edit, {
            zone,
            problem: { code: "Conflict", message, fix: "sync the zone, and try again" },
          });
        } else {
          const change = {
            name,
            type,
            before: now,
            after: now && after && type === "SOA" ? withNextSerial(after, now) : after,
            ...marks,
          };
          planned.set(edit, { zone, change });
          changes.push(change);
        }
      }
      for (const { set, ...problem } of backend.refusals(changes, live)) {
        for (const edit of set ? [here.get(set)] : here) if (edit) planned.set(edit, { zone, problem });
      }
    });
  }
  return planned;
}
