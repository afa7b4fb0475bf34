import { isIPv4, isIPv6 } from "node:net";
import { type JsonRequest, Reply, startJsonServer } from "./json-server";

// Written from the discovery document of Cloud DNS v1, and from the errors of the fake in Google's Java client.

export const PROJECT = "my-project";
export const TOKEN = "ya29.the-doubles-own";

const TYPES =
  "A AAAA ALIAS CAA CNAME DNSKEY DS HTTPS IPSECKEY MX NAPTR NS PTR SOA SPF SRV SSHFP SVCB TLSA TXT";
const FORMS = {
  A: { test: isIPv4 },
  AAAA: { test: isIPv6 },
  CNAME: /^\S+\.$/,
  NS: /^\S+\.$/,
  PTR: /^\S+\.$/,
  MX: /^\d+ \S*\.$/,
  SRV: /^(\d+ ){3}\S*\.$/,
  SOA: /^(\S+\. ){2}\d+( \d+){4}$/,
  DS: /^(\d+ ){3}[0-9a-f]+$/i,
  TLSA: /^(\d+ ){3}[0-9a-f]+$/i,
  SSHFP: /^(\d+ ){2}[0-9a-f]+$/i,
  TXT: /^("(\\\d{3}|\\\D|[ !#-[\]-~]){0,255}"( |$))+$/,
};
const SERVERS = [1, 2, 3, 4].map((index) => `ns-cloud-a${index}.example.net.`);
const QUOTA = {
  managedZones: 10_000,
  rrsetsPerManagedZone: 10_000,
  rrsetAdditionsPerChange: 1000,
  rrsetDeletionsPerChange: 1000,
  totalRrdataSizePerChange: 100_000,
  resourceRecordsPerRrset: 100,
  nameserversPerDelegation: 8,
};

export function googleError(code: number, reason: string, message: string): Reply {
  return new Reply(code, { error: { code, message, errors: [{ message, domain: "global", reason }] } });
}

const invalid = (field, value) => googleError(400, "invalid", `Invalid value for '${field}': '${value}'`);
const notFound = (field, name) =>
  googleError(404, "notFound", `The '${field}' resource named '${name}' does not exist.`);
const exists = (field, name) =>
  googleError(409, "alreadyExists", `The resource '${field}' named '${name}' already exists`);
const overQuota = (what) => googleError(403, "quotaExceeded", `The change would exceed quota for ${what}.`);
const keyOf = ({ name, type }) => `${name} (${type})`;
const dataOf = ({ ttl = 0, rrdatas = [], routingPolicy }) => JSON.stringify([ttl, rrdatas, routingPolicy]);

function checkFields(field: string, object: object, allowed: string) {
  const unknown = Object.keys(object).find((key) => !allowed.split(" ").includes(key));
  if (unknown) throw invalid(field, unknown);
}

function checkAddition(field: string, set, dnsName: string, quota) {
  const { name, type, ttl, rrdatas } = set;
  checkFields(field, set, "kind name type ttl rrdatas");
  if (!`.${name}`.endsWith(`.${dnsName}`)) throw invalid(`${field}.name`, name);
  if (!TYPES.split(" ").includes(type)) throw invalid(`${field}.type`, type);
  if (!Number.isInteger(ttl) || ttl < 0 || ttl >= 2 ** 31) throw invalid(`${field}.ttl`, ttl);
  if (!rrdatas?.length) throw invalid(`${field}.rrdata`, "<empty>");
  for (const value of rrdatas)
    if (FORMS[type]?.test(value) === false) throw invalid(`${field}.rrdata`, value);
  if (type === "NS" && name.startsWith("*."))
    throw googleError(400, "wildcardNotAllowed", `'${field}' is a wildcard`);
  if (["CNAME", "SOA"].includes(type) && rrdatas.length > 1)
    throw googleError(400, "invalidRecordCount", `'${field}' may have only one record`);
  const isDelegation = type === "NS" && name !== dnsName;
  if (rrdatas.length > (isDelegation ? quota.nameserversPerDelegation : quota.resourceRecordsPerRrset))
    throw overQuota("records per set");
}

/** The zone's sets after the change. */
function changed({ sets: before, resource: { dnsName } }, change, quota) {
  const { additions = [], deletions = [] } = change;
  checkFields("entity.change", change, "kind additions deletions");
  if (additions.length + deletions.length === 0)
    throw googleError(400, "required", "The 'entity.change' parameter is required but was missing.");
  if (additions.length > quota.rrsetAdditionsPerChange) throw overQuota("additions per change");
  if (deletions.length > quota.rrsetDeletionsPerChange) throw overQuota("deletions per change");
  const data = [...additions, ...deletions].flatMap(({ rrdatas }) => rrdatas).join("");
  if (data.length > quota.totalRrdataSizePerChange) throw overQuota("rrdata size per change");

  const sets = new Map<string, { name: string; type: string }>(before);
  for (const [index, set] of deletions.entries()) {
    const field = `entity.change.deletions[${index}]`;
    if (!sets.has(keyOf(set))) throw notFound(field, keyOf(set));
    if (dataOf(before.get(keyOf(set))) !== dataOf(set))
      throw googleError(412, "conditionNotMet", `Precondition not met for '${field}'`);
    sets.delete(keyOf(set));
  }
  for (const [index, set] of additions.entries()) {
    const field = `entity.change.additions[${index}]`;
    checkAddition(field, set, dnsName, quota);
    if (sets.has(keyOf(set))) throw exists(field, keyOf(set));
    sets.set(keyOf(set), set);
  }
  for (const { name, type } of sets.values())
    if (type !== "CNAME" && sets.has(keyOf({ name, type: "CNAME" })))
      throw googleError(400, "cnameResourceRecordSetConflict", `'${name}' would have a CNAME and other sets`);
  if (!["SOA", "NS"].every((type) => sets.has(keyOf({ name: dnsName, type }))))
    throw googleError(400, "invalidZoneApex", "A zone must contain an SOA and an NS set at the apex.");
  if (sets.size > quota.rrsetsPerManagedZone) throw overQuota("record sets per zone");
  return sets;
}

/** One project, which starts with these public zones and their lines. It never raises a serial, as Google does not. */
export async function startCloudDnsDouble(first: Record<string, readonly string[]> = {}) {
  const zones = [];
  let lastId = 1000;

  const page = (
    kind: string,
    field: string,
    items: object[],
    { pageToken = "at0", maxResults }: JsonRequest["query"],
  ) => {
    if (!/^at\d+$/.test(pageToken)) throw invalid("parameters.pageToken", pageToken);
    const start = Number(pageToken.slice(2));
    const end = start + Math.min(Number(maxResults ?? Infinity), double.pageSize);
    const nextPageToken = end < items.length ? `at${end}` : undefined;
    return { kind: `dns#${kind}ListResponse`, [field]: items.slice(start, end), nextPageToken };
  };
  const having = (field: string, value?: string) => {
    if (value?.endsWith(".") === false) throw invalid(`parameters.${field}`, value);
    return (item) => value === undefined || item[field] === value;
  };
  const shown = ({ id, polls }) => ({ kind: "dns#change", id, status: polls > 0 ? "pending" : "done" });

  function createZone(zone) {
    const { name, dnsName, description, visibility, privateVisibilityConfig } = zone;
    checkFields(
      "entity.managedZone",
      zone,
      "kind name dnsName description visibility privateVisibilityConfig",
    );
    if (!/^[a-z]([a-z0-9-]{0,61}[a-z0-9])?$/.test(name)) throw invalid("entity.managedZone.name", name);
    if (!dnsName.endsWith(".")) throw invalid("entity.managedZone.dnsName", dnsName);
    if (description === undefined) throw invalid("entity.managedZone.description", "");
    for (const { networkUrl } of privateVisibilityConfig?.networks ?? [])
      if (
        visibility !== "private" ||
        !networkUrl.startsWith("https://www.googleapis.com/compute/v1/projects/")
      )
        throw invalid("entity.managedZone.privateVisibilityConfig", networkUrl);
    if (zones.some(({ resource }) => resource.name === name)) throw exists("entity.managedZone", name);
    if (zones.length >= double.quota.managedZones) throw overQuota("managed zones");
    return double.addZone(dnsName.slice(0, -1), zone);
  }

  function handle({ method, path, query, headers, body }: JsonRequest) {
    if (headers.authorization !== `Bearer ${TOKEN}`)
      throw googleError(401, "authError", "Request had invalid authentication credentials.");
    const [, project, rest = ""] = /^\/dns\/v1\/projects\/([^/]+)(.*)$/.exec(path) ?? [];
    if (project !== PROJECT) throw googleError(403, "forbidden", "Forbidden");
    const [, , id, , changeId] = rest.split("/");
    const zone = zones.find(({ resource }) => resource.id === id || resource.name === id);
    if (id && !zone) throw notFound("parameters.managedZone", id);
    switch (`${method} ${rest.replace(/(?<=^\/managedZones\/|\/changes\/)[^/]+/g, "*")}`) {
      case "GET ":
        return { kind: "dns#project", id: PROJECT, quota: double.quota };
      case "GET /managedZones": {
        const resources = zones.map(({ resource }) => resource).filter(having("dnsName", query.dnsName));
        return page("managedZones", "managedZones", resources, query);
      }
      case "POST /managedZones":
        return createZone(body);
      case "GET /managedZones/*/rrsets": {
        const sets = [...zone.sets.values()].filter(having("name", query.name));
        const listed = sets.map((set) => ({ kind: "dns#resourceRecordSet", ...set }));
        return page("resourceRecordSets", "rrsets", listed, query);
      }
      case "POST /managedZones/*/changes":
        zone.sets = changed(zone, body, double.quota);
        zone.changes.push({ id: String(zone.changes.length), polls: double.pendingPolls });
        return { ...body, ...shown(zone.changes.at(-1)) };
      case "GET /managedZones/*/changes": {
        const changes = query.sortOrder === "descending" ? zone.changes.toReversed() : zone.changes;
        return page("changes", "changes", changes.map(shown), query);
      }
      case "GET /managedZones/*/changes/*":
        if (!zone.changes[changeId]) throw notFound("parameters.changeId", changeId);
        zone.changes[changeId].polls--;
        return shown(zone.changes[changeId]);
      default:
        throw new Reply(404, "Not Found");
    }
  }

  const server = await startJsonServer(handle);
  /** By its DNS name, or by its own. */
  const zoneOf = (zone: string) =>
    zones.find(({ resource }) => resource.dnsName === `${zone}.` || resource.name === zone);
  const double = Object.assign(server, {
    backend: { type: "googlecloud", project: PROJECT, endpoint: server.url, token: TOKEN },
    quota: { ...QUOTA },
    pageSize: 1000,
    /** How often a change is asked about until it is done. */
    pendingPolls: 1,
    zoneOf,
    addZone(zone: string, fields: object = {}) {
      const [id, dnsName] = [String(++lastId), `${zone}.`];
      const usual = {
        kind: "dns#managedZone",
        name: `zone-${id}`,
        visibility: "public",
        nameServers: SERVERS,
      };
      const apex = [
        { name: dnsName, type: "NS", ttl: 21_600, rrdatas: SERVERS },
        {
          name: dnsName,
          type: "SOA",
          ttl: 21_600,
          rrdatas: [`${SERVERS[0]} hostmaster.example.net. 1 21600 3600 259200 300`],
        },
      ];
      const resource = { ...usual, ...fields, id, dnsName };
      zones.push({ resource, sets: new Map(apex.map((set) => [keyOf(set), set])), changes: [] });
      return resource;
    },
    removeZone: (zone: string) => void zones.splice(zones.indexOf(zoneOf(zone)), 1),
    /** Stores a set as it is given, as another client would. */
    put: (zone: string, set) => void zoneOf(zone).sets.set(keyOf(set), set),
    remove: (zone: string, set) => void zoneOf(zone).sets.delete(keyOf(set)),
    async add(zone: string, line: string) {
      const [name, ttl, type, ...words] = line.split(" ");
      const { rrdatas = [] } = zoneOf(zone).sets.get(keyOf({ name, type })) ?? {};
      double.put(zone, { name, type, ttl: Number(ttl), rrdatas: [...rrdatas, words.join(" ")] });
    },
    axfr: async (zone: string): Promise<string[]> =>
      [...zoneOf(zone).sets.values()].flatMap(({ name, ttl, type, rrdatas = [] }) =>
        rrdatas.map((value) => `${name} ${ttl} ${type} ${value}`),
      ),
  });
  for (const [zone, lines] of Object.entries(first)) {
    double.addZone(zone);
    for (const line of lines) await double.add(zone, line);
  }
  return double;
}
