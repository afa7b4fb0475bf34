import { UserError } from "../base/problems";
import type { ZoneRef } from "../model/governance";
import { parseZoneName } from "../model/spelling";
import { loadManifest, type Manifest } from "../manifest/load";
import { suggestion } from "../manifest/suggest";
import { defaultStore, openService } from "../service/open";
import type { Run, Service } from "../service/service";
import type { RunOptions } from "./options";
import { defaultOwner } from "./owner";
import type { Terminal } from "./terminal";

/** Turns the options into a run, and lends `work` a service for it. */
export async function withProject<Result>(
  options: RunOptions,
  { env }: Terminal,
  work: (service: Service, run: Run) => Promise<Result>,
): Promise<Result> {
  const manifest = loadManifest(options.file);
  const store = options.store ?? (env.DNSFORM_STORE || defaultStore(manifest.directory));
  const run: Run = {
    owner: { kind: "manifest", id: manifest.owner ?? defaultOwner(options.file, store) },
    declared: manifest.declared,
    previous: options.previous === undefined ? undefined : loadManifest(options.previous).declared,
    onlyZones: options.zone?.flatMap((wanted) => zonesNamed(wanted, manifest)),
    overwrite: options.overwrite,
    comment: options.comment,
  };
  const service = await openService({
    backends: manifest.backends,
    defaultBackend: manifest.defaultBackend,
    store,
  });
  try {
    return await work(service, run);
  } finally {
    await service.close();
  }
}

/** The zone with that label, or else every view of the zone with that name. */
function zonesNamed(wanted: string, { labels }: Manifest): ZoneRef[] {
  const labelled = labels.get(wanted);
  if (labelled) return [labelled];
  const name = parseZoneName(wanted);
  const views = [...labels.values()].filter((zone) => zone.name === name);
  if (views.length > 0) return views;
  throw new UserError({
    code: "UnknownZone",
    message: `--zone names "${wanted}", which the manifest does not declare`,
    fix: labels.size > 0 ? suggestion(wanted, [...labels.keys()]) : "declare it under zones",
  });
}
