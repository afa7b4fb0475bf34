import { cloudflareSchema } from "../../model/backend-settings/cloudflare";
import { defineBackend, type Name } from "../kit";
import { ABILITIES } from "./abilities";
import { connectApi } from "./api";
import { openZone } from "./zone";
import { Zones } from "./zones";

export default defineBackend({
  name: "cloudflare",
  settings: cloudflareSchema,
  abilities: ABILITIES,
  connect(config, context) {
    const api = connectApi(config, context);
    const zones = new Zones(api, config.account);
    const assigned = new Map<Name, Name[]>();
    return {
      locate: () => ({ address: ["cloudflare", config.endpoint, config.account].filter(Boolean).join(" ") }),
      zoneNames: () => zones.names(),
      open: (name) => openZone(api, zones, name, assigned),
    };
  },
});
