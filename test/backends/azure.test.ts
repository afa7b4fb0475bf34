import { readFileSync } from "node:fs";
import { DnsManagementClient } from "@azure/arm-dns";
import { PrivateDnsManagementClient } from "@azure/arm-privatedns";
import { parse } from "yaml";
import { project } from "../cli/project";
import { armError, AZURE_SERVERS, AZURE_TOKEN, azureError, startAzure } from "../support/azure-double";
import { cli } from "../support/cli";
import { Reply } from "../support/json-server";
import { expectPlanWithinBudget } from "../support/request-budget";
import { scratch } from "../support/scratch";

/** A wait moves the clock on, for dnsform and the double alike. */
let mockSkipped = 0;
jest.mock("node:timers/promises", () => ({
  ...jest.requireActual("node:timers/promises"),
  async setTimeout(ms) {
    const end = performance.now() + ms;
    await new Promise(setImmediate);
    mockSkipped += Math.max(0, end - performance.now());
  },
}));

const doubles = {};
beforeAll(async () => {
  const now = performance.now.bind(performance);
  jest.spyOn(performance, "now").mockImplementation(() => now() + mockSkipped);
  doubles.public = await startAzure();
  doubles.private = await startAzure({}, { isPrivate: true });
});
afterEach(() => {
  for (const azure of Object.values(doubles))
    Object.assign(azure, { pageSize: 1000, mostSets: 10_000 }).reset();
});
afterAll(async () => {
  jest.restoreAllMocks();
  for (const azure of Object.values(doubles)) await azure.stop();
});

let count = 0;
function setUp(lines = [], { azure = doubles.public, backend = {}, exists = true } = {}) {
  const zone = `z${++count}.test`;
  if (exists)
    azure.createZone(
      zone,
      lines.map((line) => line.replace(" ", `.${zone}. 300 `)),
    );
  const manifest = (records, settings = {}) => ({
    backends: { az: { ...azure.backend, ...backend } },
    zones: { [zone]: { ttl: 300, records, ...settings } },
  });
  const dns = project(manifest({}));
  const run = (line, records, settings?) => (dns.declare(manifest(records, settings)), dns.run(line));
  const apply = (records, settings?) => run("apply --yes --overwrite --allow-mass-delete", records, settings);
  const held = () =>
    azure
      .linesOf(zone)
      .filter((line) => !line.startsWith(zone))
      .map((line) => line.replace(`.${zone}. 300`, ""));
  return { azure, zone, dns, run, apply, held };
}

const failure = (stderr) => ({ status: 1, stderr: expect.stringMatching(stderr) });
const isWrite = ({ method }) => method !== "GET";
const WWW = { www: { A: "192.0.2.1" } };

describe.each(["public", "private"])("a %s zone", (kind) => {
  test("is created, listed, and read by Azure's SDK as it was written", async () => {
    const { azure, zone, dns, apply } = setUp([], { azure: doubles[kind], exists: false });
    azure.pageSize = 3;
    const records = {
      "@": {
        MX: "10 mail",
        TXT: '"a;\\"b" "c"',
        ...(kind === "public" && { CAA: '0 issue "ca.example; x=1"' }),
      },
      mail: { A: "192.0.2.1", AAAA: "2001:db8::1" },
      "*.app": { CNAME: "mail" },
      "_sip._tcp": { SRV: "1 2 3 mail", PTR: "mail" },
    };
    expect(await apply(records)).toMatchObject(failure(/has no zone .*create: true/s));
    const { status, stdout, stderr } = await apply(records, { create: true });
    expect(status).toBe(0);
    expect((stdout + stderr).includes(AZURE_SERVERS.join(" "))).toBe(kind === "public");
    expect(await dns.changes()).toEqual([]);
    await dns.run(`import --all --out ${dns.folder}/all`);
    expect(readFileSync(`${dns.folder}/all/${zone}.yaml`, "utf8")).toContain("2001:db8::1");
    expect(readFileSync(`${dns.folder}/all/backends.yaml`, "utf8")).not.toContain(AZURE_TOKEN);

    const credential = { getToken: async () => ({ token: AZURE_TOKEN, expiresOnTimestamp: Infinity }) };
    const Client = kind === "public" ? DnsManagementClient : PrivateDnsManagementClient;
    const client = new Client(credential, azure.backend.subscription, {
      endpoint: azure.url,
      allowInsecureConnection: true,
    });
    // The SDK gives no token to plain HTTP.
    for (const name of ["bearerTokenAuthenticationPolicy", "proxyPolicy"])
      client.pipeline.removePolicy({ name });
    const options = { requestOptions: { customHeaders: { authorization: `Bearer ${AZURE_TOKEN}` } } };
    const read = {};
    for await (const set of client.recordSets[kind === "public" ? "listByDnsZone" : "list"](
      "dns",
      zone,
      options,
    ))
      read[set.name] = { ...read[set.name], ...set };
    const mail = `mail.${zone}`;
    expect(read).toMatchObject({
      "@": {
        mxRecords: [{ preference: 10, exchange: mail }],
        txtRecords: [{ value: ['a;"b', "c"] }],
        soaRecord: { minimumTtl: 300 },
        ...(kind === "public" && { caaRecords: [{ flags: 0, tag: "issue", value: "ca.example; x=1" }] }),
      },
      mail: {
        ttl: 300,
        aRecords: [{ ipv4Address: "192.0.2.1" }],
        aaaaRecords: [{ ipv6Address: "2001:db8::1" }],
      },
      "*.app": { cnameRecord: { cname: mail } },
      "_sip._tcp": {
        srvRecords: [{ priority: 1, weight: 2, port: 3, target: mail }],
        ptrRecords: [{ ptrdname: mail }],
      },
    });
  });

  test("keeps every promise of backend test, and is left as it was", async () => {
    const { zone, dns, held } = setUp(["www A 192.0.2.1"], { azure: doubles[kind] });
    const { status, stdout } = await dns.run(`backend test ${zone} --yes`);
    expect(stdout).not.toMatch(/broken|failed/);
    expect([status, held()]).toEqual([0, ["www A 192.0.2.1"]]);
  });

  test("takes an edit of its SOA, and keeps the serial", async () => {
    const { azure, zone, apply } = setUp([], { azure: doubles[kind] });
    const host = kind === "public" ? AZURE_SERVERS[0] : "azureprivatedns.net.";
    expect((await apply({ "@": { SOA: `${host} ops.example.net. 7 60 61 62 63` } })).status).toBe(0);
    expect(azure.linesOf(zone)).toContain(`${zone}. 300 SOA ${host} ops.example.net. 1 60 61 62 63`);
  });
});

test("the apex NS set takes servers beside Azure's", async () => {
  const { azure, zone, apply } = setUp();
  expect((await apply({ "@": { NS: [...AZURE_SERVERS, "ns.example.net."] } })).status).toBe(0);
  expect(azure.linesOf(zone)).toContain(`${zone}. 300 NS ns.example.net.`);
  expect((await apply({ "@": { NS: AZURE_SERVERS } })).status).toBe(0);
});

test.each([
  ["private", { sub: { NS: "ns.example.net." } }, /Azure Private DNS has no NS records/],
  ["public", { "*": { NS: "ns.example.net." } }, /wildcard delegation/],
  ["public", { "a/b": { A: "192.0.2.1" } }, /a name that Azure does not take/],
  ["public", { t: { TXT: "x".repeat(4097) } }, /4097 characters/],
])("the plan of a %s zone refuses %#", async (kind, records, message) => {
  expect(await setUp([], { azure: doubles[kind] }).run("plan", records)).toMatchObject(failure(message));
});

test("a raised limit on values is a setting", async () => {
  const records = { pool: { A: Array.from({ length: 21 }, (_, index) => `192.0.2.${index}`) } };
  expect(await setUp().run("plan", records)).toMatchObject(failure(/21 values.*maxValuesPerSet/s));
  expect((await setUp([], { backend: { maxValuesPerSet: 21 } }).run("plan", records)).status).not.toBe(1);
});

test.each([
  ["public", { TTL: 60, targetResource: { id: "/subscriptions/s/publicIPAddresses/web" } }, /alias .*"web"/],
  ["public", { TTL: 60, ARecords: [] }, /empty set/],
  ["public", { TTL: 60, ARecords: [{}] }, /cannot read/],
  [
    "private",
    { ttl: 10, aRecords: [{ ipv4Address: "10.0.0.4" }], isAutoRegistered: true },
    /virtual machine/,
  ],
  [
    "private",
    {
      ttl: 10,
      aRecords: [{ ipv4Address: "10.0.0.4" }],
      metadata: { creator: "created by private endpoint db" },
    },
    /private endpoint/,
  ],
])("a %s set with %j is set apart", async (kind, properties, reason) => {
  const { azure, zone, apply } = setUp([], { azure: doubles[kind] });
  azure.put(zone, "A", "www", properties);
  const { status, stdout, stderr } = await apply({}, { manage: "all" });
  expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(reason)]);
  expect(await apply({ www: { CNAME: "example.net." } })).toMatchObject(failure(reason));
  expect(azure.requests.filter(isWrite)).toEqual([]);
});

test("octoDNS's two providers become backends, without their key", async () => {
  const { subscription } = doubles.public.backend;
  const settings = `sub_id: ${subscription}, resource_group: dns, key: hunter2`;
  const folder = scratch({
    "octodns.yaml": `providers:
  config: { class: octodns.provider.yaml.YamlProvider, directory: zones }
  outside: { class: octodns_azure.AzureProvider, ${settings} }
  inside: { class: octodns_azure.AzurePrivateProvider, ${settings} }
zones:
  a.test.: { sources: [config], targets: [outside] }
  b.test.: { sources: [config], targets: [inside] }
`,
    "zones/a.test.yaml": "www: { type: A, value: 192.0.2.1 }\n",
    "zones/b.test.yaml": "www: { type: A, value: 192.0.2.1 }\n",
  });
  await cli(["import", "--from", `${folder}/octodns.yaml`, "--out", `${folder}/out`]);
  const backend = { type: "azure", subscription, resourceGroup: "dns" };
  expect(parse(readFileSync(`${folder}/out/backends.yaml`, "utf8")).backends).toEqual({
    outside: backend,
    inside: { ...backend, private: true },
  });
});

describe("conflicts", () => {
  const justBeforeTheWrite = (azure, act) => {
    azure.fault = (request) => void (isWrite(request) && (azure.reset(), act()));
  };

  test.each([
    ["create", [], WWW],
    ["update", ["www A 192.0.2.2"], WWW],
    ["delete", ["www A 192.0.2.2"], {}],
  ])("a %s does not overwrite what came in since the last read", async (_action, lines, records) => {
    const { azure, zone, apply, held } = setUp(lines);
    justBeforeTheWrite(azure, () => azure.add(zone, `www.${zone}. 300 A 192.0.2.9`));
    expect(await apply(records, { manage: "all" })).toMatchObject(failure(/has changed since it was read/));
    expect(held()).toEqual([...lines, "www A 192.0.2.9"]);
  });

  test("metadata survives an update, even if it came in since the last read", async () => {
    const { azure, zone, apply, held } = setUp(["www A 192.0.2.2"]);
    const metadata = { team: "web" };
    justBeforeTheWrite(azure, () =>
      azure.put(zone, "A", "www", { ...azure.propertiesOf(zone, "A", "www"), metadata }),
    );
    expect((await apply(WWW)).status).toBe(0);
    expect([held(), azure.propertiesOf(zone, "A", "www").metadata]).toEqual([["www A 192.0.2.1"], metadata]);
  });
});

describe("failures", () => {
  test.each([
    ["a bad token", { token: "stale-token" }, /access token is invalid.*get a new token/s],
    ["a missing resource group", { resourceGroup: "other" }, /'other' could not be found.*resourceGroup/s],
    ["a subscription's name", { subscription: "Production" }, /the subscription's ID/],
    ["a resource group with a slash", { resourceGroup: "a/b" }, /name of a resource group/],
  ])("%s is explained", async (_title, backend, message) => {
    const result = await setUp([], { backend }).apply(WWW, { create: true });
    expect(result).toMatchObject(failure(message));
    expect(result.stderr).not.toContain("stale-token");
  });

  test("a zone name with a slash goes into no URL", async () => {
    const azure = doubles.public;
    const dns = project({
      backends: { az: azure.backend },
      zones: { "0/26.2.0.192.in-addr.arpa": { records: {} } },
    });
    expect(await dns.run("plan")).toMatchObject(failure(/takes no zone named/));
    expect(azure.requests).toEqual([]);
  });

  test.each([
    ["a proxy's page", "page"],
    ["a proxy's 404", new Reply(404, "<h1>Not found</h1>")],
  ])("%s is no missing zone", async (_title, fault) => {
    const { azure, apply } = setUp();
    azure.fault = () => fault;
    expect(await apply(WWW, { create: true })).toMatchObject(failure(/could not read/));
    expect(azure.requests.filter(isWrite)).toEqual([]);
  });

  test("a missing role is named", async () => {
    const { azure, apply } = setUp();
    azure.failNext(isWrite, armError(403, "AuthorizationFailed", "The client has no authorization."));
    expect(await apply(WWW)).toMatchObject(failure(/the role DNS Zone Contributor/));
  });

  test("a quota fails the run, and what was written is undone", async () => {
    const { azure, apply, held } = setUp();
    azure.mostSets = 3;
    expect(await apply({ ...WWW, app: WWW.www })).toMatchObject(failure(/maximum number.*raise the limit/s));
    expect(held()).toEqual([]);
  });

  test.each([
    ["throttling", armError(429, "TooManyRequests", "Too many requests.", { "retry-after": "17" })],
    [
      "a pending operation",
      azureError(409, "Conflict", "Another operation is pending for requested object."),
    ],
    ["a lost request", "cutBefore"],
    ["a lost answer", "cutAfter"],
  ])("every write gets past %s", async (_title, fault) => {
    const { azure, apply, held } = setUp(["old A 192.0.2.2", "www A 192.0.2.2"]);
    const met = new Set();
    azure.fault = (request) => isWrite(request) && met.size < met.add(request.path).size && fault;
    expect((await apply({ ...WWW, app: WWW.www }, { manage: "all" })).status).toBe(0);
    expect([met.size, held()]).toEqual([3, ["www A 192.0.2.1", "app A 192.0.2.1"]]);
  });
});

describe("rates", () => {
  test("a plan of 400 zones takes a request each, and is not throttled", async () => {
    let azure;
    await expectPlanWithinBudget(async (zones) => (azure = await startAzure(zones, { throttles: true })));
    expect(azure.throttled).toBe(0);
  });

  test("more writes than a private zone takes in a minute are not throttled", async () => {
    const azure = (doubles.strict = await startAzure({}, { isPrivate: true, throttles: true }));
    const { apply, held } = setUp([], { azure });
    await apply(Object.fromEntries(Array.from({ length: 70 }, (_, index) => [`h${index}`, WWW.www])));
    expect([held().length, azure.throttled]).toEqual([70, 0]);
  });
});
