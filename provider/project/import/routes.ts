import { habitsOf } from "../../backends/rfc2136/habits";
import { loadBackend, nameServerOf } from "../../backends/registry";
import { type Problem, problemsOf, UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { SetMap } from "../../dns/record-set";
import { chooseBackend, type ConfiguredBackend, withEmbeddedDefault } from "../../model/backend-config";
import type { DeclaredZone } from "../../model/declarations";
import type { Manifest } from "../load";
import type { Destination } from "./declarable";
import type { EstateZone, Home } from "./estate";
import { printableConfig } from "./printable-config";

/** What the user has said of where the zones are to live. */
export interface RouteOptions {
  readonly manifest?: Manifest;
  /** The manifest's own entry for the one zone that is imported. */
  readonly declared?: DeclaredZone;
  readonly backend?: string;
  readonly server?: ConfiguredBackend;
  /** The backends are an endpoint's. */
  readonly remote: boolean;
  /** Another manifest is the trusted one, so this one's modules must not run. */
  readonly untrusted?: boolean;
  /** Where the paths that are printed start. */
  readonly directory: string;
}

export interface Route extends Destination {
  readonly backend?: string;
  /** The zone's keys that say so. */
  readonly settings: object;
  /** The settings of that backend, or of the zone's own connection. */
  readonly printBackend?: () => object;
  /** Absent for a backend that the user has not chosen, or that must not be loaded. */
  readonly readLive?: (zone: Name) => Promise<SetMap>;
}

/** Chooses each imported zone's backend: the user's if there is one, or else one like its source's. */
export class Routes {
  readonly warnings: Problem[] = [];
  readonly #backends: Map<string, ConfiguredBackend>;

  constructor(private readonly options: RouteOptions) {
    const { manifest, server, remote } = options;
    this.#backends = new Map(server ? [["main", server]] : remote ? [] : manifest?.backends);
  }

  /** The top of the manifest, with every backend that has been chosen so far. */
  head(): { owner?: string; backends?: Record<string, object> } {
    const backends = [...this.#backends].map(([name, backend]) => [name, this.printable(backend)] as const);
    return {
      owner: this.options.manifest?.owner,
      backends: backends.length > 0 ? Object.fromEntries(backends) : undefined,
    };
  }

  printable(backend: ConfiguredBackend): Record<string, unknown> {
    return printableConfig(backend, this.options.directory, this.warnings);
  }

  async routeOf({ home }: Pick<EstateZone, "home">): Promise<Route> {
    const { connection } = this.options.declared ?? {};
    const backend = this.#choose(home);
    const configured = connection ?? (backend === undefined ? undefined : this.#backends.get(backend));
    const mayLoad = !this.options.untrusted || !configured?.moduleSource;
    const own = connection && this.printable(connection);
    const abilities = configured && mayLoad ? (await loadBackend(configured)).abilities : undefined;
    const [embedded] = this.options.remote
      ? []
      : withEmbeddedDefault(new Map(), this.options.directory).values();
    const asked = configured ?? embedded;
    return {
      backend,
      printBackend: configured && (() => this.printable(configured)),
      readLive: asked && mayLoad && asked !== home?.backend ? (zone) => readZone(zone, asked) : undefined,
      settings: own
        ? { connection: { ...own, type: undefined, transfer: undefined }, transferConnection: own.transfer }
        : { backend },
      reservations: habitsOf(nameServerOf(configured)).reservations,
      aliases: !configured || !!abilities?.aliases,
      apexCname: abilities?.apexCname,
      valueOptions: abilities?.valueOptions ?? [],
    };
  }

  #choose(home: Home | undefined): string | undefined {
    const { manifest, declared, backend, server, remote, directory } = this.options;
    if (server) return "main";
    if (remote) return backend;
    if (declared) return declared.zone.backend;
    if (manifest)
      return backendOf(
        backend ?? (home && manifest.backends.has(home.name) ? home.name : undefined),
        manifest,
      );
    if (home && !this.#backends.has(home.name)) {
      const folder =
        home === FILES
          ? "zones"
          : `zones/${home.name.replace(/[^\w-]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)}`;
      this.#backends.set(
        home.name,
        home.backend ?? { config: { type: "zonefile", directory: folder }, baseDirectory: directory },
      );
      this.warnings.push(...(home.warnings ?? []));
    }
    return home?.name;
  }
}

/** The backend that a manifest without any has. */
export const FILES: Home = { name: "files" };

export async function readZone(name: Name, backend: ConfiguredBackend): Promise<SetMap> {
  const zone = (await loadBackend(backend)).open(name);
  return zone.readZone().finally(() => zone.close());
}

function backendOf(named: string | undefined, manifest: Manifest): string {
  try {
    return chooseBackend(named, manifest);
  } catch (error) {
    const fix = `give --backend one of: ${[...manifest.backends.keys()].join(", ")}`;
    throw new UserError(problemsOf(error).map((problem) => ({ ...problem, fix })));
  }
}
