import type { Problem } from "../base/problems";
import type { DeclaredZone } from "../model/declarations";
import { hasSettings, zoneKey } from "../model/governance";
import type { Policy } from "../model/policy";
import type { Authority } from "../planner/authority";
import { sameFields } from "../planner/governance";
import type { Context } from "./context";
import type { LocatedZone } from "./locate";
import type { Run } from "./service";

/** A checked run reaches only zones that stood before it, and only where they stood. Nothing is sent before this. */
export function routeProblems(
  locatedZones: ReadonlyMap<string, LocatedZone>,
  declared: ReadonlyMap<string, DeclaredZone>,
  { actor, trusted }: Context,
): Problem[] {
  const vouchedFor = new Set(trusted?.declared.zones.map(({ zone }) => zoneKey(zone)));
  return [...locatedZones].flatMap(([key, { zone, known, location }]): Problem | [] => {
    if (vouchedFor.has(key) || (known && sameFields(known.location, location))) return [];
    const cause = known
      ? `reach ${zone.name} through another server or key than the store has for it`
      : `use ${zone.name} on the backend "${zone.backend}", which neither the store nor a trusted manifest knows`;
    return {
      code: known ? "BackendRedirected" : "ZoneNotKnown",
      message: `${actor?.user} may not ${cause}`,
      fix: "have the operator apply that first, or take the policy from a trusted manifest that has it",
      place: declared.get(key)?.place,
    };
  });
}

/** A zone's stored policy follows the run that governs the zone, and no other. */
export function policyToKeep(
  { zone, known }: LocatedZone,
  declared: DeclaredZone | undefined,
  { owner }: Run,
  { policy, trusted }: Context,
  authority: Authority | undefined,
): Policy | undefined {
  const alone = known?.declaredBy.every((other) => other === owner.id) ?? true;
  const governs = declared && (known?.owner ? known.owner === owner.id : alone || hasSettings(declared.zone));
  if (!governs) return known?.policy;
  const kept =
    authority && !authority.rightsIn(zone).isAdmin
      ? authority.zone(zone)?.policy
      : (policy ?? trusted?.policy);
  return Object.keys(kept ?? {}).length > 0 ? kept : undefined;
}
