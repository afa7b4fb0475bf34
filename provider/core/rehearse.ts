import { mapAll } from "../base/concurrency";
import { groupBy } from "../base/group-by";
import { problemsOf } from "../base/problems";
import type { SetMap } from "../dns/record-set";
import { zoneKey } from "../model/governance";
import { isCutChange, Rehearsal, repointed } from "../planner/rehearsal/rehearsal";
import { pathTo } from "../planner/rehearsal/resolver";
import { type ZoneChanges, ZoneState } from "../planner/rehearsal/zone-state";
import { type Loaded, locatedIn, ZONES_AT_ONCE } from "./load";

/**
 * A rehearsal of the run, unless its zones cannot depend on each other. An alias may lead on through sets that do not
 * change, so it reads the zones that answers pass through. Of a zone that it cannot read, it knows the changes alone.
 */
export async function rehearse(
  all: readonly ZoneChanges[],
  loaded: Loaded,
  unreadable?: ReadonlySet<string>,
): Promise<Rehearsal | undefined> {
  if (all.filter(({ changes }) => changes.some(({ type }) => type !== "PTR")).length < 2) return undefined;
  const changing = new Map(all.map((one) => [zoneKey(one.zone), one]));
  const unchanged = [...loaded.locatedZones].flatMap(([key, { zone }]) =>
    changing.has(key) ? [] : { zone, changes: [] },
  );
  const zones: ZoneChanges[] = [...all, ...unchanged];

  const read = new Map<ZoneChanges, SetMap | undefined>();
  let rehearsal: Rehearsal | undefined;
  for (let wanted = reachingOut(zones); wanted.length > 0;) {
    await mapAll(wanted, ZONES_AT_ONCE, async (one) => {
      if (unreadable?.has(zoneKey(one.zone))) return void read.set(one, undefined);
      const live = locatedIn(loaded, one.zone).use((backend) => backend.readZone());
      read.set(one, await live.catch((error: unknown) => void problemsOf(error)));
    });
    const states = new Map(zones.map((one) => [new ZoneState(one, read.get(one)), one]));
    const isRead = (state: ZoneState) => read.has(states.get(state) as ZoneChanges);
    rehearsal = new Rehearsal([...states.keys()], [...states.keys()].filter(isRead));
    wanted = [...rehearsal.visited].flatMap((state) => (isRead(state) ? [] : (states.get(state) ?? [])));
  }
  return rehearsal;
}

/** The zones that move a delegation, or an alias whose target is in the run but is not among their own changes. */
function reachingOut(zones: readonly ZoneChanges[]): ZoneChanges[] {
  const views = groupBy(zones, ({ zone }) => zone.name);
  return zones.filter(({ zone, changes }) => {
    let own: Set<string> | undefined;
    return changes.some(
      (change) =>
        isCutChange(change, zone.name) ||
        repointed(change).some((target) => {
          const holder = pathTo(target).findLast((name) => views.has(name));
          own ??= new Set(changes.map(({ name }) => name));
          return holder !== undefined && !(holder === zone.name && own.has(target));
        }),
    );
  });
}
