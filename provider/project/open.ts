import { resolve } from "node:path";
import { loadModules } from "../backends/registry";
import type { Problem } from "../base/problems";
import { defaultStore, openService } from "../core/open";
import type { ServiceOptions } from "../core/service";
import type { BackendChoices } from "../model/backend-config";
import type { Declarations } from "../model/declarations";
import { namesEndpoint, notWithEndpoint, readEndpoint } from "../vinyldns/client/endpoint";
import type { Manifest } from "./load";

/** What a user may tell any door. */
type Settings = Readonly<
  Partial<Record<"store" | "endpoint" | "accessKey" | "secretKey" | "actAs" | "policyFrom" | "file", string>>
>;

interface Door extends Pick<ServiceOptions, "progress" | "tenant"> {
  readonly env: NodeJS.ProcessEnv;
  /** Where the settings' paths start, if not in the working directory. */
  readonly directory?: string;
  /** How its users spell these settings. */
  readonly names: { readonly actAs: string; readonly policyFrom: string };
}

/** What a service needs of a manifest, or of a provider's config. */
export interface Project extends BackendChoices, Pick<ServiceOptions, "policy"> {
  readonly directory?: string;
  readonly declared?: Pick<Declarations, "zones">;
}

export type ProjectReader<Read> = (trusted: Manifest | undefined, hasEndpoint: boolean) => Read;

/** Opens the endpoint's service, or else a local one, for the project that `read` gives. */
export async function openProject<Read extends Project>(
  settings: Settings,
  door: Door,
  read: ProjectReader<Read>,
) {
  const { actAs, policyFrom } = settings;
  const { env, names, progress, tenant } = door;
  if (namesEndpoint(settings, env)) {
    if (actAs !== undefined) throw notWithEndpoint(names.actAs, "the keys say who is acting");
    if (policyFrom !== undefined) throw notWithEndpoint(names.policyFrom, "the server holds the rights");
  }
  const endpoint = readEndpoint(settings, env);
  const vouched =
    policyFrom === undefined
      ? undefined
      : await (await import("./load-trusted")).loadTrusted(locate(policyFrom, door), settings.file);
  const project = read(vouched, endpoint !== undefined);
  const { trusted, warnings } =
    vouched && isManifest(project)
      ? (await import("./trusted-part")).trustedPart(vouched, project)
      : { trusted: vouched, warnings: [] };
  const { backends, defaultBackend, policy, declared, directory = "." } = project;
  if (!endpoint) await loadModules(backends);
  const store = locateStore(settings, door, directory);
  const options = { backends, defaultBackend, policy, store, zones: declared?.zones, progress, tenant };
  const service = await (endpoint
    ? (await import("../vinyldns/client/remote-service")).openRemoteService(endpoint, options)
    : openService({ ...options, actor: actAs === undefined ? undefined : { user: actAs }, trusted }));
  return { service, project, trusted, store, warnings };
}

function isManifest(project: Project): project is Manifest {
  return "recordFiles" in project;
}

export function locateStore({ store }: Settings, door: Omit<Door, "names">, project: string): string {
  const named = store ?? door.env.DNSFORM_STORE;
  return named ? locate(named, door) : defaultStore(project);
}

/** For a run that a trusted manifest seems to guard, and does not. */
export function uncheckedRights({ actAs, policyFrom }: Settings, fix: string): Problem[] {
  if (policyFrom === undefined || actAs !== undefined) return [];
  return [{ code: "NobodyChecked", message: "no rights are checked, since the operator is acting", fix }];
}

/** For a run whose trusted manifest is the very one that it applies. */
export function selfJudged({ path, files }: Manifest, trusted: Manifest | undefined): Problem[] {
  if (trusted?.path !== path || trusted.files !== files) return [];
  const message = "the trusted manifest is the run's own, so a change to it can grant itself any right";
  return [{ code: "SharedFile", message, fix: "use --policy-from git:REV" }];
}

function locate(path: string, { directory }: Pick<Door, "directory">): string {
  return directory === undefined || path.includes("://") ? path : resolve(directory, path);
}
