import { isWithin, type Name } from "../dns/name";
import { SetMap } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { sameSet } from "../model/equivalence";
import { byZone, zoneKey, type ZoneRef } from "../model/governance";
import { type Plan, writesOf } from "../planner/plan";
import { needsOf } from "../planner/rehearsal/resolver";
import type { ZoneChanges } from "../planner/rehearsal/zone-state";
import { knownSets, type Loaded, locatedIn } from "./load";

export interface UnreadZone extends ZoneChanges {
  /** Whether it may point at any name of that zone: it points into it, and nothing tells where it did before. */
  readonly mayUse: (zone: Name) => boolean;
}

/** What a zone that could not be read was to change: as a saved plan has it, or going by what was last applied. */
export async function guessUnread(zone: ZoneRef, { zones }: Plan, loaded: Loaded): Promise<UnreadZone> {
  const saved = byZone(zones).get(zoneKey(zone));
  if (saved) return { zone, changes: writesOf(saved), mayUse: () => false };
  const { declared, previous, owner } = loaded.run;
  const [next = new SetMap(), earlier] = [declared, previous].map(
    (source) => byZone(source?.records).get(zoneKey(zone))?.sets,
  );
  const stored = [...(await knownSets(locatedIn(loaded, zone), loaded))].filter(
    (set) => set.owner === owner.id,
  );
  const last = earlier ?? new SetMap(stored);
  const changes = [...new SetMap([...last, ...next])].map((set): SetChange => ({
    name: set.name,
    type: set.type,
    before: last.get(set) ?? null,
    after: next.get(set) ?? null,
  }));
  const targets = last.size === 0 ? [...next].flatMap(needsOf) : [];
  return {
    zone,
    changes: changes.filter(({ before, after }) => !sameSet(before, after)),
    mayUse: (other) => targets.some((target) => isWithin(target, other) && !isWithin(target, zone.name)),
  };
}
