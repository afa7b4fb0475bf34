import { throwIfAny, UserError } from "../base/problems";
import { distinctZones, firstViewOf, isMirror, type Mirror, zoneKey } from "../model/governance";
import { onlyAMirror, withCopies } from "../planner/expand/mirrors";
import type { Context } from "./context";
import type { ZoneLocator } from "./locate";
import type { Run } from "./service";

/** A manifest's run, with its records also in the mirrors that other owners have given its zones. */
export async function expandMirrors(run: Run, locator: ZoneLocator, { remote }: Context): Promise<Run> {
  const { owner, declared, onlyZones } = run;
  const own = declared.zones.filter(({ zone }) => isMirror(zone));
  if (remote && own[0]) {
    throw new UserError({
      code: "InvalidMirror",
      message: `${own[0].zone.name} cannot be given mirrors through an endpoint`,
      fix: "declare them in the server's own manifest; it then copies every change",
      place: own[0].place,
    });
  }
  if (owner.kind !== "manifest") return run;

  const others: Mirror[] = [];
  const related = [...(onlyZones ?? [])];
  const chosen = new Set(related.map(zoneKey));
  const kept = new Set(declared.zones.map(({ zone }) => zoneKey(zone)));
  for (const { zone, place } of declared.zones.filter((entry) => !isMirror(entry.zone))) {
    const stored = await locator.storedMirrors(zone.name);
    const asMirror = stored.find((entry) => zoneKey(entry.zone) === zoneKey(zone));
    if (asMirror && asMirror.owner !== owner.id) throwIfAny([{ ...onlyAMirror(asMirror.zone), place }]);
    const mirrors = stored.filter((entry) => entry.zone.mirrorOf === zone.backend);
    others.push(...mirrors.filter((entry) => entry.owner !== owner.id).map((entry) => entry.zone));
    // A run on one zone also lets go of a mirror that it has dropped, or of the backend that it has left.
    if (chosen.has(zoneKey(zone))) {
      const left = asMirror && firstViewOf(asMirror.zone);
      related.push(...mirrors.map((entry) => entry.zone));
      if (left && !kept.has(zoneKey(left))) related.push(left);
    }
  }
  related.push(...own.map(({ zone }) => zone).filter((zone) => chosen.has(zoneKey(firstViewOf(zone)))));
  const { previous } = run;
  return {
    ...run,
    declared: { ...declared, records: withCopies(declared.records, others) },
    previous: previous && { ...previous, records: withCopies(previous.records, others) },
    onlyZones: onlyZones && distinctZones(related),
  };
}
