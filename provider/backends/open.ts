import type { Name } from "../dns/name";
import type { ConfiguredBackend } from "../model/backend-config";
import type { Location } from "../model/known";
import type { ZoneBackend } from "./backend";

export interface Backend {
  locate(): Location;
  open(zone: Name): ZoneBackend;
}

/** Loads only the code of the backend that is asked for. */
export async function loadBackend({ config, baseDirectory }: ConfiguredBackend): Promise<Backend> {
  switch (config.type) {
    case "rfc2136": {
      const { locateRfc2136, openRfc2136 } = await import("./rfc2136");
      return {
        locate: () => locateRfc2136(config, baseDirectory),
        open: (zone) => openRfc2136(config, baseDirectory, zone),
      };
    }
    case "zonefile": {
      const { locateZonefile, openZonefile } = await import("./zonefile");
      return {
        locate: () => locateZonefile(config, baseDirectory),
        open: (zone) => openZonefile(config, baseDirectory, zone),
      };
    }
  }
}
