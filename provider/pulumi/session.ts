import { resolve } from "node:path";
import { type Problem, UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { type BackendChoices, withEmbeddedDefault } from "../model/backend-config";
import type { ZoneRef } from "../model/governance";
import type { Service } from "../service/service";
import type { ProviderConfig } from "./config";
import { Preview } from "./preview";
import { Program } from "./program";
import type { Values } from "./properties";
import { WriteOrder } from "./write-order";

export interface Host {
  /** Paths in the config and in resources are relative to it. */
  readonly projectDirectory: string;
  readonly providerUrn: string;
  warn(urn: string, problem: Problem): Promise<void>;
}

/** One configured provider, for the length of one preview, update, refresh or destroy. */
export class Session {
  readonly program = new Program();
  readonly preview = new Preview();
  readonly writes = new WriteOrder();
  /** The outputs of resources that are about to be replaced, by URN. Create is not sent them. */
  readonly replaced = new Map<string, Values>();

  private constructor(
    readonly service: Service,
    readonly choices: BackendChoices,
    readonly host: Host,
  ) {}

  static async open(config: ProviderConfig, host: Host): Promise<Session> {
    const { defaultStore, openService } = await import("../service/open");
    const baseDirectory = host.projectDirectory;
    const configured = Object.entries(config.backends ?? {}).map(
      ([name, backend]) => [name, { config: backend, baseDirectory }] as const,
    );
    const backends = withEmbeddedDefault(new Map(configured), baseDirectory);
    const { policy, actAs, policyFrom, defaultBackend } = config;
    const trusted = policyFrom
      ? (await import("../manifest/load")).loadManifest(resolve(baseDirectory, policyFrom))
      : undefined;
    const choices: BackendChoices = trusted ?? { backends, defaultBackend };
    const actor = actAs === undefined ? undefined : { user: actAs };
    const named = config.store ?? process.env.DNSFORM_STORE;
    const store = named ? locate(named, baseDirectory) : defaultStore(baseDirectory);
    return new Session(await openService({ ...choices, store, policy, actor, trusted }), choices, host);
  }

  /** The program's own `Zone` comes first, since a preview or a new CI runner has no store that knows it. */
  async findZone(name: Name, named?: string): Promise<ZoneRef> {
    const [backend, ...others] = named === undefined ? this.program.backendsOf(name) : [];
    if (backend === undefined) return this.service.findZone(name, named);
    if (others.length === 0) return { name, backend };
    throw new UserError({
      code: "AmbiguousBackend",
      message: `the program declares ${name} on several backends (${[backend, ...others].join(", ")})`,
      fix: "name one",
      place: { property: "backend" },
    });
  }
}

function locate(store: string, baseDirectory: string): string {
  return store.includes("://") ? store : resolve(baseDirectory, store);
}
