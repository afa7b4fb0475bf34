import { loadBackend } from "../backends/registry";
import type { BackendChoices } from "../model/backend-config";
import type { Declarations } from "../model/declarations";
import type { ZoneRef } from "../model/governance";

/**
 * Tells which zones may have a CNAME at the apex. One whose backend is not chosen yet may if any backend takes it.
 * No backend's code is loaded unless a zone declares one.
 */
export async function apexCnameTakers(
  declared: Declarations,
  { backends }: BackendChoices,
): Promise<(zone: ZoneRef) => boolean> {
  const takers = new Set<string>();
  if (declared.records.some(({ zone, sets }) => sets.has({ name: zone.name, type: "CNAME" }))) {
    // A module is code that may not be trusted yet, so its answer is left to the plan.
    for (const [name, configured] of backends)
      if (configured.moduleSource ?? (await loadBackend(configured)).abilities.apexCname) takers.add(name);
  }
  return ({ backend }) => (backend === "" ? takers.size > 0 : takers.has(backend));
}
