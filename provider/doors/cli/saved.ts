import { isAbsolute, relative, sep } from "node:path";
import { mapAll } from "../../base/concurrency";
import { throwIfAny } from "../../base/problems";
import type { Planned, Run, Service } from "../../core/service";
import { NO_DECLARATIONS } from "../../model/declarations";
import { zoneKey, type ZoneRef } from "../../model/governance";
import type { Location } from "../../model/known";
import { sameFields } from "../../planner/governance";
import { lackingConsent, type Plan, touchedZones } from "../../planner/plan";
import { digestOf } from "../../project/digest";
import type { Manifest } from "../../project/load";
import { type SavedPlan, writePlan } from "../../project/saved-plan";
import type { RunOptions } from "./options";

/** Consent that was given to the plan need not be given again. */
export async function savePlan(
  path: string,
  { plan, run }: Planned,
  as: string | undefined,
  service: Service,
  manifest: Manifest,
): Promise<void> {
  const routes = await mapAll(zonesOf(plan), 1, async (zone) => ({
    zone,
    location: await portableLocation(zone, service, manifest),
  }));
  writePlan(path, {
    plan: { ...plan, cautions: lackingConsent(plan.cautions, run) },
    routes,
    as,
    digest: digestOf(manifest),
  });
}

/** The manifest lends a saved plan its backends, keys and policy, and none of its records. */
export async function runFor(
  { plan, routes }: SavedPlan,
  options: RunOptions,
  service: Service,
  manifest: Manifest,
): Promise<Run> {
  const zones = zonesOf(plan);
  const planned = new Map(routes.map(({ zone, location }) => [zoneKey(zone), location]));
  const moved = await mapAll(zones, 1, async (zone) => {
    if (sameFields(await portableLocation(zone, service, manifest), planned.get(zoneKey(zone)) ?? null))
      return [];
    const message = `the plan is for ${zone.name} at ${planned.get(zoneKey(zone))?.address}, and the manifest now gives it another server or key`;
    return [{ code: "Conflict", message, fix: "plan again" }];
  });
  throwIfAny(moved.flat());
  const { overwrite, allowMassDelete, comment } = options;
  const declared = { ...NO_DECLARATIONS, zones: manifest.declared.zones };
  return {
    owner: { kind: "direct", origin: "apply", id: plan.owner },
    declared,
    onlyZones: zones,
    overwrite,
    allowMassDelete,
    comment,
  };
}

/** Abandoning a zone needs no way to reach it. */
function zonesOf({ zones, governance }: Plan): ZoneRef[] {
  return touchedZones({ zones, governance: governance.filter(({ after }) => after) });
}

/** A folder is named from the project's, which lies elsewhere on another machine. */
async function portableLocation(zone: ZoneRef, service: Service, { directory }: Manifest): Promise<Location> {
  const location = await service.locate(zone);
  const path = isAbsolute(location.address) ? relative(directory, location.address) : undefined;
  return path === undefined || path.startsWith("..") ? location : { address: path.split(sep).join("/") };
}
