import type { RecordSet } from "../dns/record-set";
import { hasOption } from "../dns/types/value-options";
import type { SetChange } from "../model/change";
import { sameData } from "../model/equivalence";
import { among, removedBy, without } from "../model/share";
import { standingRoutes } from "./standing-routes";

/**
 * Whether part of the change may be in a set that is neither as it was nor as it was written.
 * Where the server accepted the change and never showed it, the set may be the server's own rendering of it.
 */
export function mayStand(change: SetChange, live: RecordSet | undefined, wasNotHeld: boolean): boolean {
  const { type, before, after } = change;
  if (!live) return false;
  if (after && hasOption(after, "route") && hasOption(live, "route"))
    return standingRoutes(change, live).length > 0;
  if (before && sameData(before, live)) return false;
  const added = without(type, after?.rdata, before?.rdata);
  if (wasNotHeld || among(type, added, live.rdata).length > 0) return true;
  if (without(type, after?.rdata, live.rdata).length > 0) return false;
  const hasNewTtl = live.ttl === after?.ttl && live.ttl !== before?.ttl;
  return hasNewTtl || without(type, removedBy(change), live.rdata).length > 0;
}
