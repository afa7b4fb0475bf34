import type { ZoneBackend } from "../backends/backend";
import { type Problem, problemsOf, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { type RecordSet, sameRdata, SetMap, sortRdata } from "../dns/record-set";
import { invert, type SetChange } from "../model/change";
import { sameData, sameSet } from "../model/equivalence";
import { shiftedBy, shows } from "../model/share";
import { swapsIn } from "../planner/order-by-set";
import { packWrites } from "../planner/pack-writes";
import { keepFooting } from "../planner/zone-footing";
import type { Rebased } from "./apply-rebasing";
import type { LocatedZone } from "./locate";
import { mayStand } from "./may-stand";
import { notReadBack } from "./not-read-back";
import type { Leftover } from "./service";
import { undoingRoutes } from "./standing-routes";

export interface WriteFailure {
  readonly problems: Problem[];
  readonly leftovers: Leftover[];
}

type Traces = Map<SetChange, Leftover["status"]>;

/** Takes back the changes that may have reached a zone. Gives those of which a trace remains, and why. */
export async function undo(
  located: LocatedZone,
  sent: readonly SetChange[],
  status: Leftover["status"],
  rebased: Rebased,
  notHeld: ReadonlySet<SetChange>,
): Promise<WriteFailure> {
  const { zone } = located;
  // What another owner did first is not this run's to take back.
  const asSent = (change: SetChange) => rebased.get(change) ?? change;
  const written = sent.filter((change) => !rebased.get(change)?.storeOnly);
  const traces: Traces = new Map(written.map((change) => [asSent(change), status]));
  let problems: Problem[] = [];
  try {
    if (traces.size > 0)
      problems = await located.use((backend) => revert(zone.name, traces, backend, notHeld));
  } catch (error) {
    problems = problemsOf(error).map((problem) => ({
      ...problem,
      message: `the changes to ${zone.name} could not be undone: ${problem.message}`,
    }));
  }
  const leftovers = written.flatMap((change) => {
    const status = traces.get(asSent(change));
    return status ? { zone, change, status } : [];
  });
  return { problems, leftovers };
}

/** Gives the reasons for what it leaves on purpose. */
async function revert(
  zone: Name,
  traces: Traces,
  backend: ZoneBackend,
  notHeld: ReadonlySet<SetChange>,
): Promise<Problem[]> {
  const live = await look(traces, backend, notHeld);
  const { changes: inverse, kept } = keepFooting(
    zone,
    [...traces.keys()].flatMap((change) => undoing(change, live.get(change)) ?? []),
  );
  if (inverse.length === 0) return kept;
  const undone = new SetMap(inverse);
  for (const change of traces.keys()) if (undone.has(change)) traces.set(change, "Unknown");
  let refusal: unknown;
  try {
    if (backend.writesOneSet) await retrace(inverse.toReversed(), backend);
    else for (const changes of packWrites(inverse, backend.limits)) await backend.apply(changes);
  } catch (error) {
    refusal = error;
  }
  const left = await look(traces, backend, notHeld);
  const ignored = [...traces.keys()]
    .filter((change) => undone.has(change))
    .map((change) => notReadBack(invert(change), left.get(change)));
  if (ignored.length > 0) throw new UserError(refusal ? problemsOf(refusal) : ignored);
  return kept;
}

/**
 * Goes back through the very states that the run went through, so it may stop at any. But where it has emptied a name
 * for sets that the host then does not take, the name gets back what it had.
 */
async function retrace(inverse: readonly SetChange[], backend: ZoneBackend): Promise<void> {
  const swaps = swapsIn(inverse);
  for (const change of inverse) {
    try {
      await backend.apply([change]);
    } catch (error) {
      const own = swaps.get(change.name) ?? [];
      const made = own.slice(0, own.indexOf(change));
      // The first failure is the one to tell, and the zone is read afterwards.
      for (const deleted of made.some(({ after }) => after) ? [] : made.reverse())
        await backend.apply([invert(deleted)]).catch(problemsOf);
      throw error;
    }
  }
}

function undoing(change: SetChange, live: RecordSet | undefined): SetChange | undefined {
  if (live && !change.share && !isTraceOf(change, live)) return undoingRoutes(change, live);
  const inverse = invert(change);
  return { ...inverse, before: live ?? null, after: change.share ? shiftedBy(inverse, live) : inverse.after };
}

/** Reads what was sent, and keeps only the changes of which a trace remains. */
async function look(traces: Traces, backend: ZoneBackend, notHeld: ReadonlySet<SetChange>): Promise<SetMap> {
  const live = await backend.readSets([...traces.keys()]);
  for (const change of traces.keys()) {
    const set = live.get(change);
    const isGone = change.share
      ? shows(set, invert(change))
      : sameSet(set, change.before) ||
        (!isTraceOf(change, set) && !mayStand(change, set, notHeld.has(change)));
    const isWhole = change.share ? shows(set, change) : sameSet(set, change.after);
    if (isGone) traces.delete(change);
    else traces.set(change, isWhole ? "Complete" : "Unknown");
  }
  return live;
}

/** Whether a server that took all or part of the change could have left `live`. Anything else is someone's later work. */
function isTraceOf({ before, after }: SetChange, live: RecordSet | undefined): boolean {
  if (!live) return true;
  if (after && sameData(live, after)) return true;
  return !!before && !!after && sameRdata(live.rdata, sortRdata([...before.rdata, ...after.rdata]));
}
