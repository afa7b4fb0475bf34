import { isAbsolute, relative, sep } from "node:path";
import { mapAll } from "../../base/concurrency";
import { type Problem, problemsOf, throwIfAny } from "../../base/problems";
import type { Planned, Run, Service } from "../../core/service";
import { NO_DECLARATIONS } from "../../model/declarations";
import { byZone, firstViewOf, isMirror, zoneKey, type ZoneRef } from "../../model/governance";
import type { Location } from "../../model/known";
import { sameFields } from "../../planner/governance";
import { lackingConsent, type Plan, touchedZones, type ZonePlan, zonesToReach } from "../../planner/plan";
import { digestOf } from "../../project/digest";
import type { Manifest } from "../../project/load";
import { type Route, type SavedPlan, writePlan } from "../../project/saved-plan";
import type { ApplyOptions } from "./carry-out";

/** Consent that was given to the plan need not be given again. */
export async function savePlan(
  path: string,
  { plan, run }: Planned,
  as: string | undefined,
  service: Service,
  manifest: Manifest,
): Promise<void> {
  const busy = new Set(plan.zones.filter(hasWork).map(({ zone }) => zoneKey(zone)));
  const routes = await mapAll(zonesToReach(plan), 1, async (zone) => ({
    zone,
    location: await portableLocation(zone, service, manifest),
    hostedZone: busy.has(zoneKey(zone)) ? await hostedZoneId(zone, service) : undefined,
  }));
  writePlan(path, {
    plan: { ...plan, cautions: lackingConsent(plan.cautions, run) },
    routes,
    as,
    digest: digestOf(manifest),
  });
}

/** The manifest lends a saved plan its backends, keys and policy, and none of its records. */
export async function plannedFrom(
  { plan, routes }: SavedPlan,
  options: ApplyOptions,
  service: Service,
  manifest: Manifest,
): Promise<Planned> {
  const zones = zonesToReach(plan);
  const planned = new Map(routes.map(({ zone, location }) => [zoneKey(zone), location]));
  const moved = await mapAll(zones, 1, async (zone) => {
    if (sameFields(await portableLocation(zone, service, manifest), planned.get(zoneKey(zone)) ?? null))
      return [];
    const message = `the plan is for ${zone.name} at ${planned.get(zoneKey(zone))?.address}, and the manifest now gives it another server or key`;
    return [{ code: "Conflict", message, fix: "plan again" }];
  });
  throwIfAny([...moved.flat(), ...(await mirrorsLeftOut(plan, service, manifest))]);
  const checked = await mapAll(routes, 1, async (route) =>
    (await otherHostedZone(route, service).catch(problemsOf)).map((problem) => ({
      ...problem,
      zone: route.zone,
    })),
  );
  const failures = checked.flat();
  if (!options.keepGoing) throwIfAny(failures);
  const { overwrite, allowMassDelete, comment } = options;
  const declared = { ...NO_DECLARATIONS, zones: manifest.declared.zones };
  const run: Run = {
    owner: { kind: "direct", origin: "apply", id: plan.owner },
    declared,
    onlyZones: zones,
    overwrite,
    allowMassDelete,
    comment,
  };
  return { plan: failures.length > 0 ? { ...plan, failures } : plan, run };
}

/** A plan that is older than a mirror would change every copy but that one. */
async function mirrorsLeftOut(plan: Plan, service: Service, { declared }: Manifest): Promise<Problem[]> {
  const changed = plan.zones.filter(({ changes }) => changes.length > 0);
  const stored = await mapAll(changed, 1, ({ zone }) => service.mirrors(zone.name));
  const mirrors = byZone([...declared.zones, ...stored.flat()].filter(({ zone }) => isMirror(zone)));
  const [firsts, covered] = [byZone(changed), new Set(touchedZones(plan).map(zoneKey))];
  return [...mirrors.values()]
    .filter(({ zone }) => firsts.has(zoneKey(firstViewOf(zone))) && !covered.has(zoneKey(zone)))
    .map(({ zone }) => ({
      code: "Conflict",
      message: `the plan leaves out "${zone.backend}", which now mirrors ${zone.name}`,
      fix: "nothing was written; plan again",
    }));
}

/** The same settings lead to another account's zone when the environment has other keys. */
async function otherHostedZone({ zone, hostedZone }: Route, service: Service): Promise<Problem[]> {
  const now = hostedZone === undefined ? undefined : await hostedZoneId(zone, service);
  if (now === hostedZone) return [];
  const planned = hostedZone
    ? `is for the hosted zone ${hostedZone} of ${zone.name}`
    : `creates ${zone.name}`;
  const message = `the plan ${planned}, and these credentials find ${now ?? "none"}`;
  return [{ code: "Conflict", message, fix: "nothing was written; check the account, or plan again" }];
}

async function hostedZoneId(zone: ZoneRef, service: Service): Promise<string | null> {
  return (await service.hostedZone(zone))?.id ?? null;
}

function hasWork({ missing, changes, claims, releases }: ZonePlan): boolean {
  return missing || changes.length + claims.length + releases.length > 0;
}

/** A folder is named from the project's, which lies elsewhere on another machine. */
async function portableLocation(zone: ZoneRef, service: Service, { directory }: Manifest): Promise<Location> {
  const location = await service.locate(zone);
  const path = isAbsolute(location.address) ? relative(directory, location.address) : undefined;
  return path === undefined || path.startsWith("..") ? location : { address: path.split(sep).join("/") };
}
