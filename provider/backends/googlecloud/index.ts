import { type GooglecloudConfig, googlecloudSchema } from "../../model/backend-settings/googlecloud";
import { defineBackend, type SetRef } from "../kit";
import { ABILITIES } from "./abilities";
import { openApi } from "./api";
import { ManagedZones, networkOf } from "./managed-zones";
import { Quotas } from "./quotas";
import { ZoneReader } from "./zone-reader";
import { ZoneWriter } from "./zone-writer";

export default defineBackend({
  name: "googlecloud",
  settings: googlecloudSchema,
  abilities: ABILITIES,
  connect(config, context) {
    const api = openApi(config, context);
    const zones = new ManagedZones(api, config);
    const quotas = new Quotas(api);
    return {
      locate: () => ({ address: addressOf(config) }),
      zoneNames: () => zones.names(),
      open(zone, { create }) {
        const reader = new ZoneReader(api, zones, zone, create);
        const writer = new ZoneWriter(api, reader, config.wait ?? true);
        const read = async (refs?: readonly SetRef[]) => {
          const listing = await reader.read(refs);
          await quotas.load();
          return listing;
        };
        return {
          limits: quotas.limits,
          readZone: () => read(),
          readSets: read,
          refusals: (changes, live) => quotas.refusals(zone, changes, live),
          apply: (changes) => writer.apply(changes),
          create: () => zones.create(zone),
          hostedZone: () => zones.find(zone),
        };
      },
    };
  },
});

function addressOf(config: GooglecloudConfig): string {
  const view = config.managedZone ?? networkOf(config) ?? (config.private ? "private" : undefined);
  return ["googlecloud", config.endpoint, config.project, view].filter(Boolean).join(" ");
}
