import type { Name } from "../../dns/name";
import { SetMap } from "../../dns/record-set";
import { type Route53Config, route53Schema } from "../../model/backend-settings/route53";
import type { Location } from "../../model/known";
import type { ZoneBackend } from "../backend";
import { defineBackend } from "../kit";
import { ABILITIES } from "./abilities";
import { Api, TIMING } from "./api";
import { limitsOf } from "./compose";
import { bareId, canCreate, hostedZoneNames, missingZone } from "./hosted-zones";
import { refusalsOf } from "./refusals";
import { ZoneReader } from "./zone-reader";
import { ZoneWriter } from "./zone-writer";

/** Kept for the process, so that its runs share credentials, zone IDs and listings: an account gets five requests a second. */
const accounts = new Map<string, { api: Api; readers: Map<Name, ZoneReader> }>();

export default defineBackend({
  name: "route53",
  settings: route53Schema,
  abilities: ABILITIES,
  connect: (config) => ({
    locate: () => locateRoute53(config),
    zoneNames: () => hostedZoneNames(new Api(config, TIMING)),
    open: (zone, options) => openRoute53(config, zone, options),
  }),
});

export function locateRoute53(config: Route53Config): Location {
  const { endpoint, roleArn, profile, zoneId, vpc } = config;
  const account = roleArn?.split(":")[4] ?? profile;
  const view = (zoneId && bareId(zoneId)) ?? vpc?.id ?? (config.private ? "private" : undefined);
  return { address: ["route53", endpoint, account, view].filter(Boolean).join(" ") };
}

export function openRoute53(
  config: Route53Config,
  zone: Name,
  { create = false, timing = TIMING } = {},
): ZoneBackend {
  const key = JSON.stringify([config, timing]);
  const { api, readers } = accounts.get(key) ?? {
    api: new Api(config, timing),
    readers: new Map<Name, ZoneReader>(),
  };
  accounts.set(key, { api, readers });
  const reader = readers.get(zone) ?? new ZoneReader(api, zone);
  readers.set(zone, reader);

  const mayCreate = create && canCreate(api);
  let writer: ZoneWriter | undefined;
  const read = async (wanted: readonly Name[] | "all") => {
    writer = undefined;
    const listing = await reader.read(wanted);
    if (!listing && !mayCreate) throw missingZone(api, zone);
    return listing ?? new SetMap();
  };
  return {
    limits: limitsOf(zone),
    assignsApex: true,
    refusals: (changes, live) => refusalsOf(zone, changes, live),
    readZone: () => read("all"),
    readSets: (refs) => read(refs.map(({ name }) => name)),
    apply: (changes) => (writer ??= new ZoneWriter(reader, mayCreate)).apply(changes),
    async hostedZone() {
      const found = await reader.hostedZone();
      return found && { id: found.id, isPrivate: found.isPrivate, assignedServers: reader.assignedServers };
    },
    close() {
      writer = undefined;
      return Promise.resolve();
    },
  };
}
