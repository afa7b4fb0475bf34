import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { UserError } from "../../base/problems";
import type { ZoneRef } from "../../model/governance";
import { parseZoneName } from "../../model/spelling";
import { loadManifest, type Manifest } from "../../project/load";
import { suggestion } from "../../project/suggest";
import { type Endpoint, namesEndpoint, notWithEndpoint, readEndpoint } from "../../vinyldns/client/endpoint";
import { defaultStore, openService } from "../../core/open";
import type { Run, Service } from "../../core/service";
import type { ProjectOptions, RunOptions } from "./options";
import { defaultOwner } from "./owner";
import type { Terminal } from "./terminal";

/** Turns the options into a run, and lends `work` a service for it. */
export async function withProject<Result>(
  options: RunOptions,
  terminal: Terminal,
  work: (service: Service, run: Run, manifest: Manifest) => Promise<Result>,
): Promise<Result> {
  if (options.policyFrom !== undefined && options.as === undefined) {
    const warning = {
      code: "NobodyChecked",
      message: "no rights are checked, since the operator is acting",
      fix: "add --as USER",
    };
    await terminal.err.report("warning", [warning]);
  }
  return withService(options, terminal, (service, { manifest, trusted, store }) =>
    work(
      service,
      {
        owner: {
          kind: "manifest",
          id: manifest.owner ?? defaultOwner(options.file, store, manifest.anyBackend),
        },
        declared: manifest.declared,
        previous:
          options.previous === undefined
            ? undefined
            : loadManifest(options.previous, trusted, manifest.anyBackend).declared,
        onlyZones: options.zone?.flatMap((wanted) => zonesNamed(wanted, manifest)),
        overwrite: options.overwrite,
        allowMassDelete: options.allowMassDelete,
        comment: options.comment,
      },
      manifest,
    ),
  );
}

interface Project {
  readonly manifest: Manifest;
  readonly trusted?: Manifest;
  readonly store: string;
}

/** Lends `work` a service with the manifest's backends and policy. */
export async function withService<Result>(
  options: ProjectOptions,
  { env, progress }: Terminal,
  work: (service: Service, project: Project) => Promise<Result>,
): Promise<Result> {
  const endpoint = endpointOf(options, env);
  const trusted = options.policyFrom === undefined ? undefined : loadManifest(options.policyFrom);
  const named = options.store ?? (env.DNSFORM_STORE || undefined);
  const manifest = loadManifest(options.file, trusted, endpoint !== undefined);
  const store = named ?? defaultStore(manifest.directory);
  const { backends, defaultBackend, policy, declared } = manifest;
  const actor = options.as === undefined ? undefined : { user: options.as };
  const open = endpoint
    ? (await import("../../vinyldns/client/remote-service")).openRemoteService.bind(null, endpoint)
    : openService;
  const service = await open({
    backends,
    defaultBackend,
    store,
    policy,
    actor,
    trusted,
    zones: declared.zones,
    progress: (stage) => progress.show(stage),
  });
  try {
    return await work(service, { manifest, trusted, store });
  } finally {
    progress.clear();
    await service.close();
  }
}

function endpointOf(options: ProjectOptions, env: Terminal["env"]): Endpoint | undefined {
  if (!namesEndpoint(options, env)) return undefined;
  if (options.as !== undefined) throw notWithEndpoint("--as", "the keys say who is acting");
  if (options.policyFrom !== undefined) throw notWithEndpoint("--policy-from", "the server holds the rights");
  return readEndpoint(options, env);
}

/** The store, found without reading the manifest. */
export function storeOf({ store, file }: ProjectOptions, { env }: Terminal): string {
  const isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
  return store ?? (env.DNSFORM_STORE || defaultStore(isFolder ? file : dirname(file)));
}

/** In `dnsform import ... > dnsform.yaml`, the shell has made an empty file before the command starts. */
export function hasContent(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !(stats.isFile() && stats.size === 0);
}

/** For the commands that only read the store: given one, or a trusted manifest, they need no other. */
export async function withStore<Result>(
  options: ProjectOptions,
  terminal: Terminal,
  work: (service: Service) => Promise<Result>,
): Promise<Result> {
  if (hasContent(options.file)) return withService(options, terminal, work);
  if (options.policyFrom !== undefined)
    return withService({ ...options, file: options.policyFrom }, terminal, work);
  const store = storeOf(options, terminal);
  const endpoint = endpointOf(options, terminal.env);
  if (!endpoint && !store.includes("://") && !existsSync(store)) return withService(options, terminal, work);
  const actor = options.as === undefined ? undefined : { user: options.as };
  const service = await (endpoint
    ? (await import("../../vinyldns/client/remote-service")).openRemoteService(endpoint, {
        backends: new Map(),
        store,
      })
    : openService({ backends: new Map(), store, actor }));
  try {
    return await work(service);
  } finally {
    await service.close();
  }
}

/** The zone with that label, or else every view of the zone with that name. */
export function zonesNamed(wanted: string, { labels }: Manifest): ZoneRef[] {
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
