import { parseName } from "../../provider/dns/name";
import { declareSet } from "../../provider/model/spelling";
import { project } from "../cli/project";
import { openRoute53 } from "../support/open-route53";
import { startRoute53Double } from "../support/route53-double";

const ZONE = parseName("example.test");
const [ONE, TWO] = ["192.0.2.1", "192.0.2.2"];

let aws: Awaited<ReturnType<typeof startRoute53Double>>;
beforeEach(async () => (aws = await startRoute53Double(ZONE)));
afterEach(() => aws.stop());

const manifest = (records, more = {}) => ({
  backends: { aws: aws.backend },
  zones: { [ZONE]: { ttl: 60, records, ...more } },
});
const pair = (blue, green) => ({ blue: { values: [ONE], ...blue }, green: { values: [TWO], ...green } });
const WEIGHTED = pair({ weight: 90 }, { weight: 10 });
const www = (routing) => ({ www: { A: { routing } } });
const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`r${n}`, make(n)]));
const addRoute = (id, more = {}) =>
  aws.put("www", "A", "192.0.2.9", { SetIdentifier: id, Weight: 1, ...more });
const isSettled = async (dns) =>
  expect(await dns.run("plan --detailed-exitcode")).toMatchObject({ status: 0 });

const open = () => openRoute53(aws.backend, ZONE);
const setOf = (routing, type = "A", name = "www") =>
  declareSet(ZONE, { name, type, ttl: 60, values: [], routing });
const change = (before, after) => ({ name: after.name, type: after.type, before, after });

test("a set goes from plain values through every policy and back, each time in one request", async () => {
  const dns = project(manifest({}));
  const steps: [object, string[]][] = [
    [{ www: { A: ONE } }, [`60 ${ONE}`]],
    [www(WEIGHTED), [`blue 90 60 ${ONE}`, `green 10 60 ${TWO}`]],
    [
      www(pair({ failover: "primary", healthCheck: "hc" }, { failover: "secondary", ttl: 5 })),
      [`blue PRIMARY 60 ${ONE} hc`, `green SECONDARY 5 ${TWO}`],
    ],
    [
      www(pair({ failover: "secondary" }, { failover: "primary" })),
      [`blue SECONDARY 60 ${ONE}`, `green PRIMARY 60 ${TWO}`],
    ],
    [
      www(
        pair(
          { region: "eu-west-1", values: [ONE, TWO] },
          { region: "us-east-1", values: "alias lb.test. Z9" },
        ),
      ),
      [`blue eu-west-1 60 ${ONE} ${TWO}`, "green us-east-1 Z9 lb.test. false"],
    ],
    [
      www(pair({ location: { country: "*" } }, { location: { country: "US", subdivision: "CA" } })),
      [`blue * 60 ${ONE}`, `green US CA 60 ${TWO}`],
    ],
    [www(pair({ multivalue: true }, { multivalue: true })), [`blue true 60 ${ONE}`, `green true 60 ${TWO}`]],
    [{ www: { A: TWO } }, [`60 ${TWO}`]],
  ];
  for (const [index, [records, held]] of steps.entries()) {
    await dns.apply(manifest(records));
    expect([aws.records("www", "A"), aws.count("change")]).toEqual([held, index + 1]);
    await isSettled(dns);
  }
});

test("only the route that changes is sent, a rollback restores it, and routes go with their set", async () => {
  const dns = project(manifest(www(WEIGHTED)));
  await dns.apply();
  const held = aws.records("www", "A");
  aws.log.length = 0;
  const { stdout } = await dns.apply(manifest(www(pair({ weight: 90 }, { weight: 0 }))));
  expect(aws.log).toEqual(["DELETE www.example.test. A green", "CREATE www.example.test. A green"]);
  expect(await dns.run(`rollback ${/Batch (\S+)/.exec(stdout)![1]} --yes`)).toMatchObject({ status: 0 });
  expect(aws.records("www", "A")).toEqual(held);
  await dns.apply(manifest({}), "--allow-mass-delete");
  expect(aws.records("www", "A")).toEqual([]);
});

test("drift shows someone's route, and an apply removes it", async () => {
  const dns = project(manifest(www(WEIGHTED)));
  await dns.apply();
  addRoute("stray");
  expect(await dns.run("drift")).toMatchObject({ status: 2, stdout: expect.stringContaining("route stray") });
  aws.log.length = 0;
  await dns.apply();
  expect(aws.log).toEqual(["DELETE www.example.test. A stray"]);
});

test("routes are imported and plan empty, and manage: all spares those that are not declared", async () => {
  addRoute("blue", { HealthCheckId: "hc" });
  addRoute("green", { Weight: 0 });
  aws.put("geo", "CNAME", "Rest.test", { SetIdentifier: "rest", GeoLocation: { CountryCode: "*" } });
  aws.put("geo", "CNAME", "eu.test.", {
    SetIdentifier: "EU 1",
    GeoLocation: { ContinentCode: "EU" },
    TTL: 5,
  });
  aws.put("plain", "A", ONE);
  const { stdout } = await project(manifest({})).run(`import ${ZONE}`);
  expect(stdout).toMatch(/EU 1[^]*continent: EU[^]*healthCheck: hc/);
  await isSettled(project(stdout));
  await project({}).apply(manifest({}, { manage: "all" }), "--allow-mass-delete");
  expect(aws.log).toEqual(["DELETE plain.example.test. A"]);
});

test.each([
  ["by client address", { CidrRoutingConfig: { CollectionId: "c", LocationName: "*" } }],
  ["geoproximity", { GeoProximityLocation: { AWSRegion: "eu-west-1" } }],
  ["routing policy that dnsform does not manage", { LaterPolicy: "x" }],
  ["traffic policy", { Weight: 1, TrafficPolicyInstanceId: "t" }],
  ["cannot read", { Weight: 1, ResourceRecords: [{ Value: "nonsense" }] }],
])("one route sets apart its whole set: %s", async (reason, more) => {
  addRoute("blue");
  aws.put("www", "A", ONE, { SetIdentifier: "odd", ...more });
  const live = await open().readZone();
  const create = change(null, setOf({ other: { weight: 1, values: [ONE] } }));
  expect(live.has(create)).toBe(false);
  expect(open().refusals([create], live)).toMatchObject([
    { code: "UnmanagedSet", message: expect.stringContaining(reason) },
  ]);
  await expect(open().apply([create])).rejects.toMatchObject({ outcome: "conflict" });
});

describe("a write is a conflict, and changes nothing,", () => {
  const [before, after] = [setOf(WEIGHTED), setOf(pair({ weight: 90 }, { weight: 20 }))];
  const rejects = async (backend) => {
    await expect(backend.apply([change(before, after)])).rejects.toMatchObject({ outcome: "conflict" });
    expect(aws.log.filter((line) => line.startsWith("DELETE"))).toEqual([]);
  };
  beforeEach(() => open().apply([change(null, before)]));

  test.each(["stray", "blue"])(
    "if someone wrote the route %s, even since the run's last write",
    async (id) => {
      const backend = open();
      await backend.apply([change(null, declareSet(ZONE, { name: "a", type: "A", ttl: 60, values: [ONE] }))]);
      addRoute(id);
      await rejects(backend);
    },
  );

  test("if the route's weight changes just before it arrives", async () => {
    const green = { SetIdentifier: "green", Weight: 11 };
    aws.fault = (operation) => (operation === "change" ? aws.put("www", "A", TWO, green) : undefined);
    await rejects(open());
  });
});

test.each([
  ["takes back its own route", www(WEIGHTED), 10, "none of its changes stand"],
  [
    "says what stands, if it cannot go back to plain values",
    { www: { A: ONE } },
    20,
    "www.example.test. A on aws",
  ],
])(
  "an apply that finds a route added before its read-back leaves it, and %s",
  async (_, first, weight, report) => {
    const dns = project(manifest(first));
    await dns.apply();
    aws.fault = (operation) => (operation === "status" ? addRoute("stray") : undefined);
    dns.declare(manifest(www(pair({ weight: 90 }, { weight: 20 }))));
    expect(await dns.run("apply --yes")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(report),
    });
    expect(aws.records("www", "A")).toEqual(
      [`blue 90 60 ${ONE}`, `green ${weight} 60 ${TWO}`, "60 192.0.2.9 stray 1"].sort(),
    );
  },
);

test("routed aliases come after their routed targets", async () => {
  const to = (name) => [`alias ${name}.example.test. Z1 evaluate-health`];
  const top = setOf(
    pair({ region: "eu-west-1", values: to("eu") }, { region: "us-east-1", values: to("us") }),
  );
  const sets = [top, setOf(WEIGHTED, "A", "eu"), setOf(WEIGHTED, "A", "us")];
  await open().apply(sets.map((set) => change(null, set)));
  expect(aws.log.map((line) => /\w+(?=\.)/.exec(line)![0])).toEqual(["eu", "eu", "us", "us", "www", "www"]);
  expect((await open().readZone()).get(top)).toEqual(top);
});

test("limits count each route's values, and only the routes that change", async () => {
  const values = Array.from({ length: 300 }, (_, n) => `10.0.${n >> 8}.${n & 255}`);
  const [before, after] = [1, 2].map((weight) => setOf(many(3, (n) => ({ weight: n ? 1 : weight, values }))));
  const changes = [change(null, before), change(before, after)];
  expect(changes.map((each) => open().limits[0].weigh(each))).toEqual([900, 600]);
  expect(open().refusals(changes, await open().readZone())).toEqual([]);
  for (const each of changes) await open().apply([each]);
});

test.each(
  [
    ["101 routes", many(101, () => ({ weight: 1, values: [ONE] }))],
    ["TTLs 60, 5", pair({ weight: 1 }, { weight: 1, ttl: 5 })],
    ["no region of AWS's", pair({ region: "eu-west-1" }, { region: "eu-wets-1" })],
    ["a part of DE", { a: { location: { country: "DE", subdivision: "BY" }, values: [ONE] } }],
    ["over 64 characters", pair({ weight: 1, healthCheck: "x".repeat(65) }, { weight: 1 })],
    ["control character", { "a\nb": { weight: 1, values: [ONE] } }],
    [
      '"blue" that is an alias of itself',
      pair({ weight: 1, values: ["alias www.example.test. Z1"] }, { weight: 1 }),
    ],
    ["401 values", { a: { weight: 1, values: Object.keys(many(401, String)) } }, "TXT"],
    ["does not take for DS", { a: { weight: 1, values: [`1 13 2 ${"AB".repeat(32)}`] } }, "DS"],
  ].map(([message, routing, type = "A"]) => [message, routing, type]),
)("the plan refuses: %s", async (message, routing, type) => {
  const refusals = open().refusals([change(null, setOf(routing, type as string))], await open().readZone());
  expect(refusals).toMatchObject([{ message: expect.stringContaining(message as string) }]);
});
