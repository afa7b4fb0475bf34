import { type Route53Config, route53Schema } from "../../model/backend-settings/route53";
import { defineBackend, type Host, type HostZone, type Location, type Name } from "../kit";
import { ABILITIES } from "./abilities";
import { accountOf, Api, TIMING } from "./api";
import { limitsOf } from "./compose";
import { bareId, canCreate, HostedZones, missingZone } from "./hosted-zones";
import { refusalsOf } from "./refusals";
import { ZoneReader } from "./zone-reader";
import { ZoneWriter } from "./zone-writer";

/** Kept for the process, so that its runs share credentials, zone IDs and listings: an account gets five requests a second. */
const hosts = new Map<string, Host>();

export default defineBackend({
  name: "route53",
  settings: route53Schema,
  abilities: ABILITIES,
  connect: (config) => connectRoute53(config),
});

export function connectRoute53(config: Route53Config, timing = TIMING): Host {
  const key = JSON.stringify([config, timing]);
  const host = hosts.get(key) ?? hostOf(new Api(config, timing));
  hosts.set(key, host);
  return host;
}

function hostOf(api: Api): Host {
  const zones = new HostedZones(api);
  const readers = new Map<Name, ZoneReader>();
  return {
    locate: () => locateRoute53(api.config),
    zoneNames: () => zones.names(),
    open(zone, { create }) {
      const reader = readers.get(zone) ?? new ZoneReader(zones, zone);
      readers.set(zone, reader);
      return zoneOf(reader, create && canCreate(api));
    },
  };
}

export function locateRoute53(config: Route53Config): Location {
  const { endpoint, zoneId, vpc } = config;
  const view = (zoneId && bareId(zoneId)) ?? vpc?.id ?? (config.private ? "private" : undefined);
  return { address: ["route53", endpoint, accountOf(config), view].filter(Boolean).join(" ") };
}

function zoneOf(reader: ZoneReader, mayCreate: boolean): HostZone {
  const { api, zone } = reader;
  let writer: ZoneWriter | undefined;
  const read = async (wanted: readonly Name[] | "all") => {
    writer = undefined;
    const listing = await reader.read(wanted);
    if (!listing && !mayCreate) throw missingZone(api, zone);
    return listing;
  };
  return {
    limits: limitsOf(zone),
    refusals: refusalsOf,
    readZone: () => read("all"),
    readSets: (refs) => read(refs.map(({ name }) => name)),
    apply: (changes) => (writer ??= new ZoneWriter(reader)).apply(changes),
    create: () => reader.create(),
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
