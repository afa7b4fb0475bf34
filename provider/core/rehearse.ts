import { mapAll } from "../base/concurrency";
import { groupBy } from "../base/group-by";
import { problemsOf } from "../base/problems";
import { SetMap } from "../dns/record-set";
import { byZone, distinctZones, zoneKey, type ZoneRef } from "../model/governance";
import { isCutChange, Rehearsal, repointed } from "../planner/rehearsal/rehearsal";
import { pathTo } from "../planner/rehearsal/resolver";
import { type ZoneChanges, ZoneState } from "../planner/rehearsal/zone-state";
import { type Loaded, ZONES_AT_ONCE } from "./load";
import { locatorFor } from "./locate";

/**
 * A rehearsal of the run, unless its zones cannot depend on each other. An alias may lead on through sets that do not
 * change, so it reads the zones that answers pass through. Where it cannot, it goes by what is declared.
 */
export async function rehearse(
  all: readonly ZoneChanges[],
  loaded: Loaded,
  unreadable?: ReadonlySet<string>,
): Promise<Rehearsal | undefined> {
  if (all.filter(({ changes }) => changes.length > 0).length < 2) return undefined;
  const zones = [...all, ...unchangedZones(all, loaded).map((zone) => ({ zone, changes: [] }))];
  const declared = byZone(loaded.run.declared.records);
  const stateOf = (one: ZoneChanges, live: SetMap | undefined) =>
    new ZoneState(one, live ?? declared.get(zoneKey(one.zone))?.sets ?? new SetMap(), !!live);

  const read = new Map<ZoneChanges, SetMap | undefined>();
  let rehearsal: Rehearsal | undefined;
  for (let wanted = reachingOut(zones); wanted.length > 0;) {
    await mapAll(wanted, ZONES_AT_ONCE, async (one) => {
      read.set(one, unreadable?.has(zoneKey(one.zone)) ? undefined : await readIfPossible(one.zone, loaded));
    });
    const states = new Map(zones.map((one) => [stateOf(one, read.get(one)), one]));
    const isRead = (state: ZoneState) => read.has(states.get(state) as ZoneChanges);
    rehearsal = new Rehearsal([...states.keys()], [...states.keys()].filter(isRead));
    wanted = [...rehearsal.visited].flatMap((state) => (isRead(state) ? [] : (states.get(state) ?? [])));
  }
  return rehearsal;
}

/** The run's other zones, and those that only the project or the store has. */
function unchangedZones(
  changing: readonly ZoneChanges[],
  { locatedZones, context, known }: Loaded,
): ZoneRef[] {
  const own = [...locatedZones.values()].map(({ zone }) => zone);
  const names = new Set(own.map(({ name }) => name));
  const others = [...(context.zones ?? []), ...known.zones]
    .map(({ zone }) => zone)
    .filter(({ name }) => !names.has(name));
  const keys = byZone(changing);
  return distinctZones([...own, ...others]).filter((zone) => !keys.has(zoneKey(zone)));
}

async function readIfPossible(zone: ZoneRef, { locatedZones, context }: Loaded): Promise<SetMap | undefined> {
  try {
    const located =
      locatedZones.get(zoneKey(zone)) ?? (await (await locatorFor(context, zone.name)).find(zone));
    return await located.use((backend) => backend.readZone());
  } catch (error) {
    return void problemsOf(error);
  }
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
