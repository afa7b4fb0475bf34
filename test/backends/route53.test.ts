import { readdirSync } from "node:fs";
import { join } from "node:path";
import { cli } from "../support/cli";
import { type Moto, startMoto } from "../support/moto";
import { startRoute53Double } from "../support/route53-double";
import { scratch, writeFiles } from "../support/scratch";

let moto: Moto;
beforeAll(async () => (moto = await startMoto({ zones: [] })));
afterAll(() => moto?.stop());

function project(zones, settings = {}, folder = scratch()) {
  const backends = { aws: { ...moto.backend, ...settings } };
  writeFiles(folder, {
    "dnsform.yaml": typeof zones === "string" ? zones : JSON.stringify({ backends, zones }),
  });
  const run = (...args) => cli([...args, "-f", join(folder, "dnsform.yaml")]);
  const plan = () => run("plan", "--detailed-exitcode");
  return {
    folder,
    run,
    plan,
    async converge() {
      const { status, stderr } = await run("apply", "--yes", "--allow-mass-delete");
      expect(status === 0 ? "" : stderr).toBe("");
      expect(await plan()).toMatchObject({ status: 0 });
    },
  };
}

const set = (Name, Type, Value, more = {}) => ({
  Name,
  Type,
  TTL: 60,
  ResourceRecords: [{ Value }],
  ...more,
});
const held = async (zone) => (await moto.axfr(zone)).filter((line) => !line.includes("awsdns"));
const refused = (text) => ({ status: 1, stderr: expect.stringMatching(text) });

test("import --all brings in every hosted zone", async () => {
  await Promise.all(["all-a.test", "all-b.test"].map((zone) => moto.createZone(zone)));
  const { folder, run } = project({});
  expect(await run("import", "--all", "--out", join(folder, "out"))).toMatchObject({ status: 0 });
  expect(readdirSync(join(folder, "out"))).toEqual(
    expect.arrayContaining(["all-a.test.yaml", "all-b.test.yaml"]),
  );
});

test("sets are created, changed, changed back and deleted, with octal escapes", async () => {
  await moto.createZone("life.test");
  const records = {
    "*.app": { TXT: 'café "x" \\' },
    "a\\032b\\.c": { PTR: "x\\032y\\.z.life.test." },
    www: { A: "192.0.2.1" },
  };
  const { folder, converge } = project({ "life.test": { records } });
  await converge();
  expect(await moto.list("life.test")).toEqual(
    expect.arrayContaining([
      set("*.app.life.test.", "TXT", '"caf\\303\\251 \\"x\\" \\\\"', { TTL: 3600 }),
      set("a\\040b\\056c.life.test.", "PTR", "x\\040y\\056z.life.test.", { TTL: 3600 }),
    ]),
  );
  for (const A of ["192.0.2.2", "192.0.2.1"]) {
    await project({ "life.test": { records: { www: { A } } } }, {}, folder).converge();
    expect(await held("life.test")).toEqual([`www.life.test. 3600 A ${A}`]);
  }
});

test("an old zone is imported whole and plans empty, and its routed sets survive manage: all", async () => {
  await moto.createZone("old.test");
  const AliasTarget = {
    DNSName: "d111.cloudfront.net.",
    HostedZoneId: "Z2FDTNDATAQYW2",
    EvaluateTargetHealth: true,
  };
  await moto.upsert(
    "old.test",
    set("\\052.app.old.test.", "A", "192.0.2.1"),
    set("_sip._tcp.old.test.", "SRV", "0 5 5060 PBX.old.test"),
    set("split.old.test.", "TXT", '"a""b"'),
    set("odd.old.test.", "MX", "nonsense"),
    { Name: "old.test.", Type: "A", AliasTarget },
    set("www.old.test.", "A", "192.0.2.8", { SetIdentifier: "blue", Weight: 90 }),
    set("www.old.test.", "A", "192.0.2.9", { SetIdentifier: "green", Weight: 10 }),
  );
  const { stdout } = await project({ "old.test": {} }).run("import", "old.test");
  expect(stdout).toContain("*.app");
  expect(stdout).toContain("0 5 5060 pbx.old.test.");
  expect(stdout).toContain("alias d111.cloudfront.net. Z2FDTNDATAQYW2 evaluate-health");
  expect(stdout).toMatch(/blue:[^]*weight: 90[^]*green:[^]*weight: 10/);
  expect(await project(stdout).plan()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("odd.old.test."),
  });

  const cname = project({ "old.test": { records: { www: { CNAME: "other" } } } });
  expect(await cname.plan()).toMatchObject(refused("www.old.test. CNAME"));
  await project({ "old.test": { manage: "all", records: { www: { TXT: "hi" } } } }).converge();
  expect(await held("old.test")).toEqual([
    "odd.old.test. 60 MX nonsense.",
    'www.old.test. 3600 TXT "hi"',
    "www.old.test. 60 A 192.0.2.8",
    "www.old.test. 60 A 192.0.2.9",
  ]);
});

test("the SDK reads each routing policy as it was declared", async () => {
  await moto.createZone("routed.test");
  const values = "192.0.2.1";
  const policies = {
    weight: [
      { weight: 0, healthCheck: "abc" },
      { Weight: 0, HealthCheckId: "abc" },
    ],
    failover: [{ failover: "secondary" }, { Failover: "SECONDARY" }],
    region: [{ region: "eu-west-1" }, { Region: "eu-west-1" }],
    continent: [{ location: { continent: "eu" } }, { GeoLocation: { ContinentCode: "EU" } }],
    state: [
      { location: { country: "US", subdivision: "CA" } },
      { GeoLocation: { CountryCode: "US", SubdivisionCode: "CA" } },
    ],
    multivalue: [{ multivalue: true }, { MultiValueAnswer: true }],
  };
  const id = 'é <&> "x"';
  const rows = Object.entries(policies);
  const records = Object.fromEntries(
    rows.map(([name, [route]]) => [name, { A: { routing: { [id]: { values, ...route } } } }]),
  );
  await project({ "routed.test": { ttl: 60, records } }).converge();
  expect(await moto.list("routed.test")).toEqual(
    expect.arrayContaining(
      rows.map(([name, [, listed]]) =>
        set(`${name}.routed.test.`, "A", values, { SetIdentifier: id, ...listed }),
      ),
    ),
  );
});

test("an address becomes an alias and back, and other backends refuse one", async () => {
  await moto.createZone("alias.test");
  const folder = scratch();
  const zones = (A) => ({ "alias.test": { records: { "@": { A } } } });
  for (const [value, line] of [
    ["192.0.2.1", "3600 A 192.0.2.1"],
    ["alias LB.example.test Z123", "ALIAS A lb.example.test. Z123"],
    ["192.0.2.2", "3600 A 192.0.2.2"],
  ]) {
    await project(zones(value), {}, folder).converge();
    expect(await held("alias.test")).toEqual([`alias.test. ${line}`]);
  }
  expect(await project(zones(["alias a.test Z1", "192.0.2.1"])).plan()).toMatchObject(refused("only value"));
  expect(await project(zones("alias a.test")).plan()).toMatchObject(refused("hosted zone"));
  const onFiles = project(JSON.stringify({ zones: zones("alias a.test Z1") }));
  expect(await onFiles.plan()).toMatchObject(refused("zonefile has no alias records"));
});

test("a missing zone is an error, unless it is to be created", async () => {
  const records = { "@": { NS: ["a.ns.test.", "b.ns.test."] } };
  expect(await project({ "new.test": { records } }).plan()).toMatchObject(refused("create: true"));
  const created = project({ "new.test": { create: true, records }, "bare.test": { create: true } });
  expect(await created.plan()).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/NS .*\(takeover\)/),
    stderr: expect.stringContaining("new.test. NS takes the place of the name servers"),
  });
  await expect(moto.axfr("new.test")).rejects.toThrow("no zone");
  const { stdout } = await created.run("apply", "--yes");
  for (const zone of ["new", "bare"])
    expect(stdout).toMatch(
      new RegExp(`${zone}.test. was assigned the name servers( ns-\\S+awsdns\\S+){4}\n`),
    );
  expect(await created.plan()).toMatchObject({ status: 0 });
  expect(await moto.axfr("new.test")).toEqual([
    "new.test. 3600 NS a.ns.test.",
    "new.test. 3600 NS b.ns.test.",
  ]);
  expect(await held("bare.test")).toEqual([]);
});

describe.each([
  ["Route 53", () => moto.backend],
  ["a zone file", () => ({ type: "zonefile", directory: "zones" })],
])("a new zone on %s keeps its name servers and loses the rest", (_kind, backend) => {
  let strict;
  beforeAll(async () => (strict = await startRoute53Double("z.test.")));
  afterAll(() => strict.stop());
  const records = { "@": { NS: "ns1" }, ns1: { A: "192.0.2.53" }, www: { A: "192.0.2.1" } };
  const declaring = (zones, backends = {}) =>
    project(JSON.stringify({ backends: { main: backend(), ...backends }, zones }));
  const toCreate = async ({ run }) =>
    JSON.parse((await run("plan", "--format", "json")).stdout).changes.flatMap(({ name, type }) =>
      type ? name : [],
    );

  test("in a rollback", async () => {
    const dns = declaring({ "back.test": { create: true, records } });
    const [, batch] = /Batch (\S+)/.exec((await dns.run("apply", "--yes")).stdout);
    expect(await dns.run("rollback", batch, "--yes")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("back.test. NS stays"),
    });
    expect(await toCreate(dns)).toEqual(["www.back.test."]);
  });

  test("when a later zone fails", async () => {
    const zones = {
      "undone.test": { backend: "main", create: true, records },
      "z.test": { backend: "strict", records: { a: { A: "alias missing.z.test. Z1" } } },
    };
    const dns = declaring(zones, { strict: strict.backend });
    const result = await dns.run("apply", "--yes");
    expect(result).toMatchObject(refused(/undone.test. NS stays[^]*\+ undone.test. NS on main: applied/));
    expect(result.stderr).not.toContain("could not be undone");
    expect((await toCreate(dns)).filter((name) => name.endsWith("undone.test."))).toEqual([
      "www.undone.test.",
    ]);
  });
});

test("public and private zones of one name are told apart", async () => {
  const open = await moto.createZone("two.test");
  const zones = (name, create = false) => ({
    "two.test": { create, records: { [name]: { A: "192.0.2.1" } } },
  });
  await project(zones("vpc", true), { vpc: { id: "vpc-1", region: "eu-west-1" } }).converge();
  expect(await project(zones("any")).plan()).toMatchObject(
    refused(`${open} \\(public\\)[^]*private, vpc or zoneId`),
  );
  await project(zones("inner"), { private: true }).converge();
  await project(zones("outer"), { private: false }).converge();
  await project(zones("id"), { zoneId: open }).converge();
  expect(await held(open)).toEqual(["id.two.test. 3600 A 192.0.2.1", "outer.two.test. 3600 A 192.0.2.1"]);
  const elsewhere = project(zones("vpc"), { vpc: { id: "vpc-2", region: "eu-west-1" } });
  expect(await elsewhere.plan()).toMatchObject(refused("no hosted zone two.test. in vpc-2"));
});

test("an assumed role works in its own account", async () => {
  const roleArn = "arn:aws:iam::111122223333:role/dns";
  await project(
    { "role.test": { create: true, records: { www: { A: "192.0.2.1" } } } },
    { roleArn },
  ).converge();
  expect(await project({ "role.test": {} }).plan()).toMatchObject(refused("no hosted zone"));
});

test.each([
  [{ x: { HINFO: "a b" } }, "route53 has no HINFO"],
  [{ x: { HTTPS: "1 . key65001=a" } }, "has key65001"],
  [{ x: { SVCB: "32768 ." } }, "priority over"],
  [{ x: { A: "alias x.no.test. Z1" } }, "alias of itself"],
  [{ "*": { NS: "a.test." } }, "wildcard delegation"],
  [{ x: { TXT: "é".repeat(600) } }, "4000 characters"],
  [{ x: { TXT: Array.from({ length: 401 }, (_, n) => `${n}`) } }, "401 values"],
])("what Route 53 would reject is refused in the plan (%#)", async (records, message) => {
  expect(await project({ "no.test": { create: true, records } }).plan()).toMatchObject(refused(message));
});
