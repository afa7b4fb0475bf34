import { randomUUID } from "node:crypto";
import { isIPv4, isIPv6 } from "node:net";
import { type JsonRequest, Reply, startJsonServer } from "./json-server";

const SUBSCRIPTION = "00000000-0000-0000-0000-0000000000aa";
const GROUP = `/subscriptions/${SUBSCRIPTION}/resourceGroups/dns/providers/Microsoft.Network`;
const ROUTE = /^\/subscriptions\/([^/]+)\/resourceGroups\/([^/]+)\/providers\/Microsoft\.Network\/(.*)$/i;
export const AZURE_TOKEN = "azure-access-token";
export const AZURE_SERVERS = ["com", "net", "org", "info"].map(
  (top, index) => `ns${index + 1}-07.azure-dns.${top}.`,
);

const FIELDS = {
  A: "ipv4Address",
  AAAA: "ipv6Address",
  CAA: "#flags tag value",
  CNAME: "cname.",
  MX: "#preference exchange.",
  NS: "nsdname.",
  PTR: "ptrdname.",
  SOA: "host. email. #serialNumber #refreshTime #retryTime #expireTime #minimumTTL",
  SRV: "#priority #weight #port target.",
  TXT: "value",
};

/** As the DNS services word an error. */
export const azureError = (status, code, message, headers?) => new Reply(status, { code, message }, headers);
/** As Resource Manager does. */
export const armError = (status, code, message, headers?) =>
  new Reply(status, { error: { code, message } }, headers);

const bad = (message) => azureError(400, "BadRequest", message);
const quoted = (text) => {
  const spell = (byte) =>
    byte < 32 || byte > 126
      ? `\\${String(byte).padStart(3, "0")}`
      : String.fromCharCode(byte).replace(/["\\]/, "\\$&");
  return `"${Array.from(Buffer.from(text), spell).join("")}"`;
};

/**
 * Azure DNS (API 2018-05-01) or Azure Private DNS (2020-06-01), from their API descriptions and published limits.
 * `zones` has each zone's lines. With `throttles`, it holds clients to Azure's request rates.
 */
export async function startAzure(
  zones: Record<string, readonly string[]> = {},
  { isPrivate = false, throttles = false } = {},
) {
  const [kind, version, ttlKey] = isPrivate
    ? ["privateDnsZones", "2020-06-01", "ttl"]
    : ["dnszones", "2018-05-01", "TTL"];
  const types = Object.keys(FIELDS).filter((type) => !isPrivate || !["CAA", "NS"].includes(type));
  const isSingle = (type) => type === "CNAME" || type === "SOA";
  const keyOf = (type) =>
    `${isPrivate || type === "CAA" ? type.toLowerCase() : type}Record${isSingle(type) ? "" : "s"}`;
  const fieldsOf = (type) =>
    FIELDS[type]
      .replace("TTL", isPrivate ? "Ttl" : "TTL")
      .split(" ")
      .map((field) => ({
        key: field.replace(/\W/, ""),
        isNumber: field[0] === "#",
        isName: field.endsWith("."),
      }));
  const recordsOf = (type, properties) => [properties[keyOf(type)] ?? []].flat();
  const typeOf = (set) => set.type.split("/").at(-1);

  const held = new Map<string, Map<string, { name; type; etag; properties }>>();
  /** Private zones that are being made, and how many more requests that takes. */
  const pending = new Map<string, number>();

  function put(zone, type, name, properties) {
    const fqdn = name === "@" ? `${zone}.` : `${name}.${zone}.`;
    const defaults = isPrivate
      ? { isAutoRegistered: false }
      : { targetResource: {}, provisioningState: "Succeeded" };
    const set = {
      id: `${GROUP}/${kind}/${zone}/${type}/${name}`,
      name,
      type: `Microsoft.Network/${kind}/${type}`,
      etag: randomUUID(),
      properties: { fqdn, ...defaults, ...properties },
    };
    held.get(zone).set(`${type}/${name.toLowerCase()}`, set);
    return set;
  }

  function add(zone, line) {
    const [owner, ttl, type, ...words] = line.split(" ");
    const name = owner === `${zone}.` ? "@" : owner.slice(0, -zone.length - 2);
    const strings = () =>
      words
        .join(" ")
        .match(/(?<=^| )(?:"[^"]*"|[^ ]+)/g)
        .map((word) => word.replaceAll('"', ""));
    const fields = fieldsOf(type).map(({ key, isNumber }, index) => [
      key,
      isNumber ? Number(words[index]) : strings()[index],
    ]);
    const record = type === "TXT" ? { value: strings() } : Object.fromEntries(fields);
    const former = held.get(zone).get(`${type}/${name}`)?.properties ?? {};
    const records = isSingle(type) ? record : [...recordsOf(type, former), record];
    put(zone, type, name, { ...former, [ttlKey]: Number(ttl), [keyOf(type)]: records });
  }

  function createZone(zone, lines: readonly string[] = []) {
    held.set(zone, new Map());
    const soa = isPrivate
      ? "azureprivatedns.net azureprivatedns-host.microsoft.com"
      : `${AZURE_SERVERS[0]} azuredns-hostmaster.microsoft.com`;
    add(zone, `${zone}. 3600 SOA ${soa} 1 3600 300 2419200 300`);
    for (const server of isPrivate ? [] : AZURE_SERVERS) add(zone, `${zone}. 172800 NS ${server}`);
    for (const line of lines) add(zone, line);
  }

  function linesOf(zone) {
    return [...held.get(zone).values()].flatMap((set) => {
      const [type, { properties }] = [typeOf(set), set];
      const spell = (value, { key, isName }) =>
        key === "value" ? [value].flat().map(quoted).join(" ") : isName ? value.replace(/\.?$/, ".") : value;
      return recordsOf(type, properties).map((record) =>
        [
          properties.fqdn,
          properties[ttlKey],
          type,
          ...fieldsOf(type).map((field) => spell(record[field.key], field)),
        ].join(" "),
      );
    });
  }

  function checkSet(zone, type, name, properties) {
    const sets = held.get(zone);
    const former = sets.get(`${type}/${name}`)?.properties;
    if (!/^(@|(\*|[\w-]+)(\.[\w-]+)*)$/.test(name) || (type === "NS" && name[0] === "*"))
      throw bad(`The provided record set relative name '${name}' is invalid.`);
    const stray = Object.keys(properties).find((key) => ![ttlKey, keyOf(type), "metadata"].includes(key));
    if (stray || Array.isArray(properties[keyOf(type)]) === isSingle(type))
      throw bad(`The body is invalid (${stray}).`);
    if (!(properties[ttlKey] >= 1 && properties[ttlKey] < 2 ** 31)) throw bad("The TTL is invalid.");
    const records = recordsOf(type, properties);
    if (records.length > 20) throw bad("The number of records exceeds the maximum of 20.");
    for (const record of records) {
      const isRight = ({ key, isNumber }) =>
        type === "TXT"
          ? record.value.join("") !== "" && record.value.every((text) => text.length <= 255)
          : ({ A: isIPv4, AAAA: isIPv6 }[type]?.(record[key]) ??
            typeof record[key] === (isNumber ? "number" : "string"));
      if (!fieldsOf(type).every(isRight)) throw bad(`A record of type '${type}' is invalid.`);
    }
    if (type === "TXT" && records.flatMap(({ value }) => value).join("").length > 4096)
      throw bad("The text is too long.");
    if (type === "SOA" && records[0].host !== former?.[keyOf(type)].host)
      throw bad("The SOA's host is fixed.");
    if (
      type === "NS" &&
      name === "@" &&
      !AZURE_SERVERS.every((own) => records.some(({ nsdname }) => nsdname === own))
    )
      throw bad("The zone's own name servers must stay.");
    if (
      (type === "CNAME" ? types : ["CNAME"]).some((other) => other !== type && sets.has(`${other}/${name}`))
    )
      throw azureError(409, "Conflict", "A CNAME cannot share its name with another record set.");
    if (!former && sets.size >= azure.mostSets)
      throw bad("The zone has reached its maximum number of record sets.");
  }

  function checkConditions({ headers }: JsonRequest, existing) {
    const [match, noneMatch] = [headers["if-match"], headers["if-none-match"]];
    if ((match && !(existing && ["*", existing.etag].includes(match))) || (noneMatch === "*" && existing))
      throw azureError(412, "PreconditionFailed", "The resource has been modified (etag mismatch).");
  }

  function page(items, { path, query }: JsonRequest) {
    const start = Number(query.$skipToken ?? 0);
    const end = start + Math.min(Number(query.$top ?? 100), azure.pageSize);
    const nextLink = `${server.url}${path}?${new URLSearchParams({ ...query, $skipToken: String(end) })}`;
    return { value: items.slice(start, end), ...(end < items.length && { nextLink }) };
  }

  const buckets = {
    reads: { size: 250, rate: 25, used: 0, at: 0 },
    writes: { size: 200, rate: 10, used: 0, at: 0 },
  };
  const recent = new Map<string, number[]>();
  function throttle(method, zone, isList) {
    const now = performance.now();
    const bucket = buckets[method === "GET" ? "reads" : "writes"];
    bucket.used = Math.max(0, bucket.used - ((now - bucket.at) / 1000) * bucket.rate) + 1;
    bucket.at = now;
    const [lists, gets, writes] = isPrivate ? [100, 200, 60] : [60, 2000, 200];
    const key = [method, zone, isList].join();
    recent.set(key, [...(recent.get(key) ?? []).filter((time) => time > now - 60_000), now]);
    if (
      bucket.used <= bucket.size &&
      recent.get(key).length <= (method !== "GET" ? writes : isList ? lists : gets)
    )
      return;
    azure.throttled++;
    throw armError(429, "TooManyRequests", "Too many requests.", { "retry-after": "10" });
  }

  function onZone(request: JsonRequest, zone) {
    const resource = (name) => ({
      id: `${GROUP}/${kind}/${name}`,
      name,
      location: "global",
      properties: isPrivate ? {} : { nameServers: AZURE_SERVERS },
    });
    if (!zone) return page([...held.keys()].map(resource), request);
    if (request.method === "GET")
      return held.has(zone)
        ? resource(zone)
        : armError(404, "ResourceNotFound", `The Resource '${zone}' was not found.`);
    if (request.method !== "PUT" || request.body.location !== "global")
      throw bad("The location must be global.");
    checkConditions(request, held.get(zone));
    if (isPrivate) return (pending.set(zone, 1), new Reply(202, {}));
    createZone(zone);
    return new Reply(201, resource(zone));
  }

  function onSet(request: JsonRequest, zone, type, name) {
    const existing = held.get(zone).get(`${type}/${name}`);
    if (!types.includes(type)) throw bad(`The record type '${type}' is not supported.`);
    if (request.method === "GET")
      return existing ?? azureError(404, "NotFound", `The resource record '${name}' does not exist.`);
    if (request.method === "DELETE" && !existing) return new Reply(204);
    checkConditions(request, existing);
    if (request.method === "PUT") checkSet(zone, type, name, request.body.properties);
    else if (name === "@" && ["SOA", "NS"].includes(type)) throw bad("The zone needs this record set.");
    else held.get(zone).delete(`${type}/${name}`);
    const body = request.method === "PUT" ? put(zone, type, name, request.body.properties) : undefined;
    azure.afterWrite();
    return new Reply(existing ? 200 : 201, body);
  }

  const server = await startJsonServer((request) => {
    if (request.headers.authorization !== `Bearer ${AZURE_TOKEN}`)
      throw armError(401, "InvalidAuthenticationToken", "The access token is invalid.");
    const [, subscription, group, rest] = ROUTE.exec(decodeURIComponent(request.path));
    const [collection, zone, type, name, ...more] = rest.split("/");
    if (subscription !== SUBSCRIPTION)
      throw armError(404, "SubscriptionNotFound", "The subscription could not be found.");
    if (group.toLowerCase() !== "dns")
      throw armError(404, "ResourceGroupNotFound", `Resource group '${group}' could not be found.`);
    if (
      collection.toLowerCase() !== kind.toLowerCase() ||
      request.query["api-version"] !== version ||
      more.length > 0
    )
      throw armError(400, "NoRegisteredProviderFound", "No provider has that type and API version.");
    if (throttles) throttle(request.method, zone, !name);
    if (!type) return onZone(request, zone);
    if (pending.get(zone) === 0) createZone(zone);
    if (pending.has(zone)) pending.set(zone, pending.get(zone) - 1);
    if (!held.has(zone))
      throw armError(404, "ParentResourceNotFound", `Parent resource '${zone}' not found.`);
    if (name) return onSet(request, zone, type, name.toLowerCase());
    if (!(isPrivate ? ["ALL"] : ["all", "recordsets"]).includes(type)) throw bad("There is no such listing.");
    return page([...held.get(zone).values()], request);
  });

  const azure = Object.assign(server, {
    backend: {
      type: "azure",
      subscription: SUBSCRIPTION,
      resourceGroup: "dns",
      endpoint: server.url,
      token: AZURE_TOKEN,
      ...(isPrivate && { private: true }),
      ...(!throttles && { pace: false }),
    },
    pageSize: 1000,
    mostSets: 10_000,
    throttled: 0,
    afterWrite: () => undefined,
    createZone,
    /** Stores any properties, as Azure's other clients can. */
    put,
    propertiesOf: (zone, type, name) => held.get(zone).get(`${type}/${name}`)?.properties,
    linesOf,
    axfr: async (zone) => linesOf(zone),
    add: async (zone, line) => add(zone, line),
  });
  for (const [zone, lines] of Object.entries(zones)) createZone(zone, lines);
  return azure;
}
