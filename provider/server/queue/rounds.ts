import type { Name } from "../../dns/name";
import { zoneKey } from "../../model/governance";
import type { Job } from "./jobs";

/** Jobs that go out together: one of any size, or several on different names of one zone. */
export interface Round {
  readonly zones: readonly Name[];
  readonly jobs: Job[];
}

/** The rounds that may start now. No job overtakes an earlier one in any of its zones. */
export function roundsOf(queue: readonly Job[], busy: Iterable<Name>): Round[] {
  const rounds: Round[] = [];
  const closed = new Set(busy);
  const open = new Map<Name, { round: Round; view: string; names: Set<Name> }>();
  for (const job of queue) {
    const zones = [...new Set(job.edits.map(({ zone }) => zone.name))];
    const [edit] = job.edits;
    const single = job.edits.length === 1 ? edit : undefined;
    const joinable = single && open.get(single.zone.name);
    if (zones.some((zone) => closed.has(zone))) {
      for (const zone of zones) closed.add(zone);
    } else if (single && joinable?.view === zoneKey(single.zone) && !joinable.names.has(single.name)) {
      joinable.round.jobs.push(job);
      joinable.names.add(single.name);
    } else {
      const round = { zones, jobs: [job] };
      const free = !zones.some((zone) => open.has(zone));
      if (free) rounds.push(round);
      if (free && single)
        open.set(single.zone.name, { round, view: zoneKey(single.zone), names: new Set([single.name]) });
      else for (const zone of zones) closed.add(zone);
    }
  }
  return rounds;
}
