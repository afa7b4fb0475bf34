import type { Declarations } from "../model/declarations";
import { byZone, zoneKey, type ZoneRef } from "../model/governance";

// A zone moves when one of its mirrors becomes its first view. That is an update: a replacement's delete would empty
// the old host, which resolvers may still ask.

/** Whether the resource's own zone goes to a backend that was its mirror. */
export function movesToMirror(former: Declarations, declared: Declarations): boolean {
  const [first] = viewsOf(declared);
  return !!first && viewsOf(former).some((view) => !!view.mirrorOf && zoneKey(view) === zoneKey(first));
}

/** What a resource held, in the views that it keeps of each zone that moves. The others are abandoned. */
export function afterMoves(previous: Declarations, declared: Declarations): Declarations {
  const [held, kept] = [byZone(previous.records), byZone(declared.records)];
  const moved = new Set(
    declared.records.flatMap(({ zone, mirrorOf }) =>
      !mirrorOf && held.get(zoneKey(zone))?.mirrorOf ? zone.name : [],
    ),
  );
  if (moved.size === 0) return previous;
  const staying = declared.records.flatMap(({ zone, mirrorOf }) => {
    const list = held.get(zoneKey(zone));
    return list ? { ...list, mirrorOf } : [];
  });
  const dropped = previous.records.filter(({ zone }) => !kept.has(zoneKey(zone)) && !moved.has(zone.name));
  return { ...previous, records: [...staying, ...dropped] };
}

function viewsOf({ zones, records }: Declarations): (ZoneRef & { mirrorOf?: string })[] {
  return [...zones.map(({ zone }) => zone), ...records.map(({ zone, mirrorOf }) => ({ ...zone, mirrorOf }))];
}
