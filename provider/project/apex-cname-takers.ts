import { loadBackend } from "../backends/registry";
import type { ZoneRef } from "../model/governance";
import type { Manifest } from "./load";

/** Tells which zones are on a backend that takes a CNAME at the apex. It loads none unless the manifest has one. */
export async function apexCnameTakers({ declared, backends }: Manifest): Promise<(zone: ZoneRef) => boolean> {
  const takers = new Set<string>();
  if (declared.records.some(({ zone, sets }) => sets.has({ name: zone.name, type: "CNAME" }))) {
    // A module is code that may not be trusted yet, so its answer is left to the plan.
    for (const [name, configured] of backends)
      if (configured.moduleSource ?? (await loadBackend(configured)).abilities.apexCname) takers.add(name);
  }
  return ({ backend }) => takers.has(backend);
}
