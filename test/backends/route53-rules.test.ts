import { join } from "node:path";
import { locateRoute53 } from "../../provider/backends/route53";
import { parseName } from "../../provider/dns/name";
import { SetMap } from "../../provider/dns/record-set";
import { invert } from "../../provider/model/change";
import { NO_DECLARATIONS } from "../../provider/model/declarations";
import { declareSet } from "../../provider/model/spelling";
import { packWrites } from "../../provider/planner/pack-writes";
import { readPlan, writePlan } from "../../provider/project/saved-plan";
import { WriteOrder } from "../../provider/resources/write-order";
import { project } from "../cli/project";
import { openRoute53 } from "../support/open-route53";
import { startRoute53Double } from "../support/route53-double";
import { scratch, writeFiles } from "../support/scratch";

const ZONE = parseName("example.test");

let aws: Awaited<ReturnType<typeof startRoute53Double>>;
beforeEach(async () => (aws = await startRoute53Double(ZONE)));
afterEach(() => aws.stop());

const open = (settings = {}) => openRoute53({ ...aws.backend, ...settings }, ZONE);
function add(name, type, value) {
  const after = declareSet(ZONE, { name, type, ttl: 60, values: [value] });
  return { name: after.name, type, before: null, after };
}

test.each([
  ["DS", `1 13 2 ${"AB".repeat(32)}`],
  ["TLSA", `3 1 2 ${"AB".repeat(64)}`],
  ["SSHFP", `4 2 ${"AB".repeat(32)}`],
  ["SVCB", '1 key7.test. mandatory=dohpath,ohttp alpn="h2,key8" dohpath="/ key9{?dns}" ohttp'],
  ["HTTPS", "32767 . ech=key7 ohttp"],
])("%s is sent as %s, and reads back", async (type, value) => {
  const change = add("x", type, value);
  await open().apply([change]);
  expect(aws.values("x", type).map((sent) => sent.replaceAll("&quot;", '"'))).toEqual([value]);
  expect((await open().readZone()).get(change)?.rdata).toEqual(change.after.rdata);
});

describe("an alias of an alias", () => {
  const chain = [
    add("@", "A", "alias www.example.test. Z1"),
    add("www", "A", "alias edge.example.test. Z1"),
    add("edge", "A", "alias lb.example. Z35SXDOTRQ7X7K"),
  ];
  const steps = (action, changes) => changes.map(({ name }) => `${action} ${name} A`);

  test.each([
    ["one request", (changes) => [changes]],
    ["a request each", (changes) => packWrites(changes, [{ capacity: 1, weigh: () => 1 }])],
  ])("comes after its target and goes before it, in %s", async (_, pack) => {
    for (const changes of [chain, chain.toReversed().map(invert)])
      for (const write of pack(changes)) await open().apply(write);
    expect(aws.log).toEqual([...steps("CREATE", chain.toReversed()), ...steps("DELETE", chain)]);
  });

  test("waits for a target that another resource declares", async () => {
    const order = new WriteOrder();
    const write = (change, ready?) => {
      const records = [{ zone: { name: ZONE }, sets: new SetMap([change.after]) }];
      const run = { declared: { ...NO_DECLARATIONS, records } } as never;
      return order.run(run, async () => {
        await ready;
        await open().apply([change]);
      });
    };
    const refused = new Promise<void>(
      (resolve) => (aws.fault = (asked) => void (asked === "change" && resolve())),
    );
    await Promise.all([write(chain[1]), write(chain[2], refused)]);
    expect([aws.count("change"), aws.log]).toEqual([3, steps("CREATE", [chain[2], chain[1]])]);
  });
});

test("zoneId may be written as AWS prints it", async () => {
  expect((await open({ zoneId: "/hostedzone/Z1" }).readZone()).size).toBe(2);
  await expect(open({ zoneId: "/hostedzone/Z2" }).readZone()).rejects.toThrow("no hosted zone");
  const locate = (zoneId) => locateRoute53({ type: "route53", zoneId });
  expect(locate("/hostedzone/Z1")).toEqual(locate("Z1"));
});

describe("credentials", () => {
  const roleArn = "arn:aws:iam::111122223333:role/dns";
  beforeEach(() => {
    const folder = scratch();
    writeFiles(folder, {
      config: "[profile gov]\nregion = us-gov-west-1\n",
      credentials: ["gov", "plain"]
        .map((name) => `[${name}]\naws_access_key_id = ${name}\naws_secret_access_key = s\n`)
        .join(""),
    });
    process.env.AWS_CONFIG_FILE = join(folder, "config");
    process.env.AWS_SHARED_CREDENTIALS_FILE = join(folder, "credentials");
    delete process.env.AWS_ACCESS_KEY_ID;
  });

  test.each([
    [{ profile: "gov" }, {}, "gov us-gov-west-1"],
    [{}, { AWS_PROFILE: "gov" }, "gov us-gov-west-1"],
    [{ profile: "gov" }, { AWS_REGION: "eu-west-1" }, "gov eu-west-1"],
    [{ profile: "gov", region: "cn-north-1" }, { AWS_REGION: "eu-west-1" }, "gov cn-north-1"],
    [{ profile: "plain" }, { AWS_PROFILE: "gov" }, "plain us-east-1"],
  ])("%j with %j signs as %s", async (settings, env, signer) => {
    Object.assign(process.env, env);
    await open(settings).readZone();
    expect(aws.signatures).toEqual([`find ${signer}`, `list ${signer}`]);
  });

  test("a profile that does not exist is an error", async () => {
    await expect(open({ profile: "typo" }).readZone()).rejects.toThrow('have no profile "typo"');
    expect(aws.requests).toEqual([]);
  });

  test("a role is assumed with the profile's keys and the external ID", async () => {
    await open({ profile: "gov", roleArn, externalId: "agreed" }).readZone();
    expect(aws.signatures).toEqual(
      ["assume gov", "find role", "list role"].map((by) => `${by} us-gov-west-1`),
    );
    await expect(open({ profile: "gov", roleArn, externalId: "other" }).readZone()).rejects.toMatchObject({
      problems: [{ code: "AccessDenied", fix: expect.stringContaining("externalId") }],
    });
  });
});

test("a saved plan is refused for another account's zone, unless it is too old to know its own", async () => {
  // A process keeps one client for each backend's settings, so another region stands for another process.
  const manifest = (region) => ({
    backends: { aws: { ...aws.backend, region } },
    zones: { [ZONE]: { ttl: 60, records: { www: { A: "192.0.2.1" } } } },
  });
  const dns = project(manifest("us-east-1"));
  const [path, old] = [join(dns.folder, "plan.json"), join(dns.folder, "old.json")];
  await dns.run(`plan --out ${path}`);
  const saved = readPlan(path);
  writePlan(old, { ...saved, routes: saved.routes.map(({ zone, location }) => ({ zone, location })) });

  aws.zoneId = "Z2";
  dns.declare(manifest("us-east-2"));
  expect(await dns.run(`apply --plan ${path}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("hosted zone Z1 of example.test., and these credentials find Z2"),
  });
  expect(aws.log).toEqual([]);
  expect(await dns.run(`apply --plan ${old}`)).toMatchObject({ status: 0 });

  aws.zoneId = "Z1";
  await open().apply([invert(add("www", "A", "192.0.2.1"))]);
  dns.declare(manifest("us-west-1"));
  expect(await dns.run(`apply --plan ${path}`)).toMatchObject({ status: 0 });
  expect(aws.values("www", "A")).toEqual(["192.0.2.1"]);
});
