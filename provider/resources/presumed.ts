import type { Name } from "../dns/name";
import type { DeclaredZone } from "../model/declarations";
import { firstViewOf, isMirror, type Mirror, refOf, zoneKey, type ZoneRef } from "../model/governance";

/**
 * The groups and zones that the program had when it was planned, for an engine that applies only what changes, and says
 * nothing of the rest. The running program and a resource's own state both come first.
 */
export class Presumed {
  groups: readonly string[] = [];
  declared: readonly Pick<DeclaredZone, "zone" | "ptr">[] = [];

  zones(): ZoneRef[] {
    return this.declared.flatMap(({ zone }) => (isMirror(zone) ? [] : refOf(zone)));
  }

  backendsOf(name: Name): string[] {
    return [...new Set(this.zones().flatMap((zone) => (zone.name === name ? zone.backend : [])))];
  }

  hasPtrs(view: ZoneRef): boolean {
    return this.declared.some(({ zone, ptr }) => ptr && zoneKey(zone) === zoneKey(view));
  }

  mirrorsOf(view: ZoneRef): Mirror[] {
    const mirrors = this.declared.map(({ zone }) => zone).filter(isMirror);
    return mirrors.filter((mirror) => zoneKey(firstViewOf(mirror)) === zoneKey(view));
  }
}
