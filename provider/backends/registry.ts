import type { Name } from "../dns/name";
import type { BackendConfig, ConfiguredBackend } from "../model/backend-config";
import type { Rfc2136Config } from "../model/backend-settings/rfc2136";
import type { Location } from "../model/known";
import type { ZoneBackend } from "./backend";
import { resolveSecret } from "./credentials";
import type { Abilities } from "./kit/abilities";
import type { BackendDefinition } from "./kit/contract";
import { openZone } from "./open-zone";

export interface Backend {
  readonly locate: () => Location;
  /** Only where the backend can tell which zones it has. */
  readonly zoneNames?: () => Promise<Name[]>;
  /** `create` is for backends that make a missing zone only when asked. */
  readonly open: (zone: Name, options?: { create?: boolean }) => ZoneBackend;
}

type LoadedBackend = Backend & { readonly abilities: Abilities };

/** How to reach a backend in DNS's own protocol. */
export type NameServer = Omit<Rfc2136Config, "type"> & { readonly baseDirectory: string };

/** Only a backend that takes dynamic updates has one. */
export function nameServerOf(configured: ConfiguredBackend | undefined): NameServer | undefined {
  if (configured?.config.type !== "rfc2136") return undefined;
  return { ...configured.config, baseDirectory: configured.baseDirectory };
}

/** Only the code of a backend that is asked for is loaded. */
const KINDS: Record<BackendConfig["type"], () => Promise<{ default: BackendDefinition }>> = {
  cloudflare: () => import("./cloudflare"),
  rfc2136: () => import("./rfc2136"),
  route53: () => import("./route53"),
  zonefile: () => import("./zonefile"),
};

const loaded = new WeakMap<ConfiguredBackend, Promise<LoadedBackend>>();

export function loadBackend(configured: ConfiguredBackend): Promise<LoadedBackend> {
  const backend = loaded.get(configured) ?? connect(configured);
  loaded.set(configured, backend);
  return backend;
}

async function connect({ config, baseDirectory: directory }: ConfiguredBackend): Promise<LoadedBackend> {
  const { default: kind } = await KINDS[config.type]();
  const host = kind.connect(config, {
    directory,
    secret: (setting) => resolveSecret(setting, directory).reveal(),
  });
  return {
    abilities: kind.abilities,
    locate: () => host.locate(),
    zoneNames: host.zoneNames?.bind(host),
    open: (zone, { create = false } = {}) => openZone(kind, host, zone, create),
  };
}
