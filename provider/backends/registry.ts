import type { Name } from "../dns/name";
import type { ConfiguredBackend, Rfc2136Config } from "../model/backend-config";
import type { Location } from "../model/known";
import type { ZoneBackend } from "./backend";
import { limitedTo, type Support } from "./support";

export interface Backend {
  readonly locate: () => Location;
  /** Only where the backend can tell which zones it has. */
  readonly zoneNames?: () => Promise<Name[]>;
  /** `create` is for backends that make a missing zone only when asked. */
  readonly open: (zone: Name, options?: { create?: boolean }) => ZoneBackend;
}

type BackendKind = Backend & { readonly support: Support };

/** How to reach a backend in DNS's own protocol. */
export type NameServer = Omit<Rfc2136Config, "type"> & { readonly baseDirectory: string };

/** Only a backend that takes dynamic updates has one. */
export function nameServerOf(configured: ConfiguredBackend | undefined): NameServer | undefined {
  if (configured?.config.type !== "rfc2136") return undefined;
  return { ...configured.config, baseDirectory: configured.baseDirectory };
}

export async function loadBackend(configured: ConfiguredBackend): Promise<BackendKind> {
  const kind = await loadKind(configured);
  return { ...kind, open: (zone, options) => limitedTo(kind.support, kind.open(zone, options)) };
}

/** Loads only the code of the backend that is asked for. */
async function loadKind({ config, baseDirectory }: ConfiguredBackend): Promise<BackendKind> {
  switch (config.type) {
    case "rfc2136": {
      const { SUPPORT, locateRfc2136, openRfc2136 } = await import("./rfc2136");
      const locate = () => locateRfc2136(config, baseDirectory);
      return { support: SUPPORT, locate, open: (zone) => openRfc2136(config, baseDirectory, zone) };
    }
    case "route53": {
      const { SUPPORT, listRoute53, locateRoute53, openRoute53 } = await import("./route53");
      const locate = () => locateRoute53(config);
      return {
        support: SUPPORT,
        locate,
        zoneNames: () => listRoute53(config),
        open: (zone, options) => openRoute53(config, zone, options),
      };
    }
    case "zonefile": {
      const { SUPPORT, listZonefile, locateZonefile, openZonefile } = await import("./zonefile");
      const locate = () => locateZonefile(config, baseDirectory);
      return {
        support: SUPPORT,
        locate,
        zoneNames: () => listZonefile(config, baseDirectory),
        open: (zone) => openZonefile(config, baseDirectory, zone),
      };
    }
  }
}
