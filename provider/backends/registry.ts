import type { Name } from "../dns/name";
import type { ConfiguredBackend } from "../model/backend-config";
import type { Location } from "../model/known";
import { refusingAliases } from "./aliases";
import type { ZoneBackend } from "./backend";

export interface Backend {
  locate(): Location;
  /** `create` is for backends that make a missing zone only when asked. */
  open(zone: Name, options?: { create?: boolean }): ZoneBackend;
}

/** Loads only the code of the backend that is asked for. */
export async function loadBackend({ config, baseDirectory }: ConfiguredBackend): Promise<Backend> {
  switch (config.type) {
    case "rfc2136": {
      const { locateRfc2136, openRfc2136 } = await import("./rfc2136");
      return {
        locate: () => locateRfc2136(config, baseDirectory),
        open: (zone) => refusingAliases(config.type, openRfc2136(config, baseDirectory, zone)),
      };
    }
    case "route53": {
      const { locateRoute53, openRoute53 } = await import("./route53");
      return {
        locate: () => locateRoute53(config),
        open: (zone, options) => openRoute53(config, zone, options),
      };
    }
    case "zonefile": {
      const { locateZonefile, openZonefile } = await import("./zonefile");
      return {
        locate: () => locateZonefile(config, baseDirectory),
        open: (zone) => refusingAliases(config.type, openZonefile(config, baseDirectory, zone)),
      };
    }
  }
}
