import { randomBytes } from "node:crypto";
import { checked, checkNeighbours, fromLine, Refusal, served } from "./cloudflare-rules";
import { type JsonRequest, startJsonServer } from "./json-server";

export const CLOUDFLARE_TOKEN = "a-token-that-only-the-double-takes-0123";
export const CLOUDFLARE_ACCOUNT = "acc0".repeat(8);
export const CLOUDFLARE_SERVERS = ["ada.ns.cloudflare.com", "bob.ns.cloudflare.com"];
const SPAN_MS = 300_000;

const newId = () => randomBytes(16).toString("hex");

export type CloudflareDouble = Awaited<ReturnType<typeof startCloudflare>>;

/** Cloudflare's API for zones and records. `first` has each zone's records, as lines with absolute names. */
export async function startCloudflare(first: Record<string, readonly string[]> = {}) {
  const zones = [];
  const arrivals: number[] = [];
  const zoneNamed = (name: string) => zones.find((zone) => zone.name === name);

  const double = {
    limits: { requests: 1200, records: 1000, pageSize: 5_000_000 },
    createZone(name: string, { plan = "free", account = CLOUDFLARE_ACCOUNT, ...rest } = {}) {
      const kind = { type: "full", status: "active", plan: { legacy_id: plan }, account: { id: account } };
      zones.push({ id: newId(), name, name_servers: CLOUDFLARE_SERVERS, ...kind, ...rest, records: [] });
      return zones.at(-1);
    },
    deleteZone: (name: string) => void zones.splice(zones.indexOf(zoneNamed(name)), 1),
    /** The stored records, which a test may change. */
    records: (zone: string) => zoneNamed(zone).records,
    /** `extras` are stored unchecked. */
    async add(name: string, line: string, extras = {}) {
      const zone = zoneNamed(name);
      zone.records.push({ id: newId(), ...checked(zone, fromLine(line)), ...extras });
    },
    /** What is stored, with an automatic TTL as the 300 that is served. */
    axfr: async (zone: string): Promise<string[]> => [
      `${zone}. 3600 SOA ${CLOUDFLARE_SERVERS[0]}. dns.cloudflare.com. 2390000000 10000 2400 604800 1800`,
      ...CLOUDFLARE_SERVERS.map((server) => `${zone}. 86400 NS ${server}.`),
      ...zoneNamed(zone).records.map(
        (one) => `${one.name}. ${one.ttl === 1 ? 300 : one.ttl} ${one.type} ${served(one)}`,
      ),
    ],
  };

  function admit({ authorization, "x-auth-key": key, "x-auth-email": email }: Record<string, unknown>) {
    if (authorization !== `Bearer ${CLOUDFLARE_TOKEN}` && !(email && key === CLOUDFLARE_TOKEN))
      throw new Refusal(403, 9109, "Invalid access token");
    while (arrivals[0] < Date.now() - SPAN_MS) arrivals.shift();
    if (arrivals.push(Date.now()) > double.limits.requests)
      throw new Refusal(429, 971, "Please wait and consider throttling your request speed", {
        headers: { "retry-after": String(SPAN_MS / 1000) },
      });
  }

  function route({ method, path, query, body }: JsonRequest) {
    const request = `${method} ${path.replace("/client/v4", "")}`;
    if (request === "GET /zones") {
      const fits = (key: string, value: string) => (query[key] ?? value) === value;
      const found = zones.filter(({ name, account }) => fits("name", name) && fits("account.id", account.id));
      return page(found.map(withoutRecords), query, { usual: 20, most: 50 });
    }
    if (request === "POST /zones") {
      if (body.account?.id !== CLOUDFLARE_ACCOUNT) throw new Refusal(403, 1068, "Permission denied");
      if (zoneNamed(body.name)) throw new Refusal(400, 1061, `${body.name} already exists`);
      return { result: withoutRecords(double.createZone(body.name)) };
    }
    const zone = zones.find(({ id }) => id === path.split("/")[4]);
    const routes = [`GET /zones/${zone?.id}/dns_records`, `POST /zones/${zone?.id}/dns_records/batch`];
    if (!routes.includes(request))
      throw new Refusal(404, 7003, "Could not route, perhaps your object identifier is invalid?");
    if (method === "POST") return { result: runBatch(zone, body, double.limits.records) };
    return page(zone.records, query, { usual: 100, most: 5_000_000, given: double.limits.pageSize });
  }

  const server = await startJsonServer((request) => {
    admit(request.headers);
    return { success: true, errors: [], messages: [], ...route(request) };
  });
  for (const [name, lines] of Object.entries(first)) {
    double.createZone(name);
    for (const line of lines) await double.add(name, line);
  }

  const endpoint = `${server.url}/client/v4`;
  const backend = {
    type: "cloudflare" as const,
    endpoint,
    token: CLOUDFLARE_TOKEN,
    account: CLOUDFLARE_ACCOUNT,
  };
  return Object.assign(server, double, { backend });
}

function withoutRecords(zone) {
  return { ...zone, records: undefined };
}

function page(
  items: object[],
  query: JsonRequest["query"],
  { usual, most, given = most }: Record<string, number>,
) {
  const [number, asked] = [Number(query.page ?? 1), Number(query.per_page ?? usual)];
  if (!(number >= 1 && asked >= 1 && asked <= most)) throw new Refusal(400, 1001, "Invalid paging");
  const size = Math.min(asked, given);
  const result = items.slice((number - 1) * size, number * size);
  const totals = { total_count: items.length, total_pages: Math.ceil(items.length / size) };
  return { result, result_info: { page: number, per_page: size, count: result.length, ...totals } };
}

/** One transaction, in the API's order. */
function runBatch(zone, { deletes = [], patches = [], puts = [], posts = [] }, quota: number) {
  const most = zone.plan.legacy_id === "free" ? 200 : 3500;
  if ([deletes, patches, puts, posts].flat().length > most)
    throw new Refusal(400, 1004, `A batch may have up to ${most} changes.`);
  const records = new Map<string, { name: string; meta: { read_only?: true } }>(
    zone.records.map((one) => [one.id, one]),
  );
  const existing = ({ id }) => {
    if (!records.has(id)) throw new Refusal(404, 81044, "Record does not exist.");
    if (records.get(id).meta.read_only) throw new Refusal(400, 1043, "Unable to edit this read only record.");
    return records.get(id);
  };
  const store = (record) => {
    const others = [...records].filter(([id, { name }]) => name === record.name && id !== record.id);
    checkNeighbours(
      zone,
      record,
      others.map(([, other]) => other),
    );
    records.set(record.id, record);
    return record;
  };
  const result = {
    deletes: deletes.map((sent) => [existing(sent), records.delete(sent.id)][0]),
    patches: patches.map((sent) => store(checked(zone, sent, existing(sent)))),
    puts: puts.map((sent) => existing(sent) && store(checked(zone, sent))),
    posts: posts.map((sent) => store({ ...checked(zone, sent), id: newId() })),
  };
  if (posts.length > 0 && records.size > quota) throw new Refusal(400, 81045, "Record quota exceeded.");
  zone.records = [...records.values()];
  return result;
}
