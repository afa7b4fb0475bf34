import { execFileSync } from "node:child_process";
import { startBind } from "../support/bind";
import { startFaultProxy } from "../support/fault-proxy";
import { poll } from "../support/poll";
import { startRoute53Double } from "../support/route53-double";
import { startSecondary } from "../support/secondary";
import { matchesKey } from "../../provider/dns/delegation";
import { set, ZONE } from "../support/declare";
import { project } from "./project";

let primary;
let parent;
beforeAll(async () => {
  [primary, parent] = await Promise.all([
    startBind({
      zones: { "lag.test": "", "child.test": { signed: true }, "self.test": "", "tricky.test": "" },
    }),
    startBind({ zones: { test: "child NS ns1.child\nns1.child A 192.0.2.53" } }),
  ]);
});
afterAll(() => Promise.all([primary.stop(), parent.stop()]));

const manifest = (zone, records) => ({ backends: { bind: primary.backend }, zones: { [zone]: { records } } });

test("verify names a secondary that is held back, and apply --wait returns once it has caught up", async () => {
  const dns = project(manifest("lag.test", { www: { A: "192.0.2.1" }, old: { TXT: "x" } }));
  await dns.apply();
  const secondary = await startSecondary(primary, "lag.test");
  const door = await startFaultProxy(secondary);
  const servers = `--server ${primary.server} --server ${door.server}`;
  expect(await dns.run(`verify ${servers}`)).toMatchObject({ status: 0 });

  await dns.apply(manifest("lag.test", { www: { A: "192.0.2.2" }, old: { TXT: "x" } }));
  const { status, stdout } = await dns.run(`verify ${servers}`);
  expect(status).toBe(2);
  expect(stdout).toMatch(
    new RegExp(
      `current  ${primary.server}.*\\n  lagging  ${door.server}  serial \\d+; not as declared: www.lag.test. A`,
    ),
  );
  expect(await dns.run(`apply --yes --wait 1s ${servers}`)).toMatchObject({ status: 2 });

  dns.declare(manifest("lag.test", { www: { A: "192.0.2.2" } }));
  door.reset();
  let returned = false;
  const waiting = dns.run(`apply --yes --wait ${servers}`).finally(() => (returned = true));
  await poll(() => door.counts.connection >= 3);
  expect(returned).toBe(false);
  secondary.catchUp();
  expect(await waiting).toMatchObject({ status: 0, stdout: expect.stringContaining("Verified 1 zone") });
  await Promise.all([door.stop(), secondary.stop()]);
  expect(
    JSON.parse((await dns.run(`verify --format json ${servers}`)).stdout).zones[0].servers[1],
  ).toMatchObject({ current: false, error: expect.stringContaining("refused") });
});

test("finds the zone's own name servers, and its walk up the tree ends at the root", async () => {
  const dns = project(manifest("self.test", { ns1: { A: "127.0.0.1" } }));
  await dns.apply();
  const root = await startBind({ zones: ["."] });
  const result = await dns.run(`verify --port ${primary.port} --no-parent`);
  await root.nsupdate(".", "delete ns1. A", "add ns1. 60 A 127.0.0.1");
  const walked = await dns.run(
    `verify --server ${primary.server} --resolver ${root.server} --port ${root.port}`,
  );
  await root.stop();
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("ns1.self.test.") });
  expect(walked).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("delegates self.test. to no server"),
  });
});

test("sees through delegations, glue, wildcards and aliases", async () => {
  const records = {
    sub: { NS: "ns.sub.tricky.test" },
    "ns.sub": { A: "192.0.2.1" },
    "*": { A: "192.0.2.2" },
    www: { CNAME: "elsewhere.example" },
    d: { DNAME: "elsewhere.example" },
    big: { TXT: "x".repeat(5000) },
  };
  const dns = project(manifest("tricky.test", records));
  await dns.apply();
  expect(await dns.run(`verify --server ${primary.server}`)).toMatchObject({ status: 0 });
  await primary.nsupdate("tricky.test", "add ns.sub.tricky.test 3600 A 192.0.2.9");
  expect((await dns.run(`verify --server ${primary.server}`)).stdout).toContain(
    "not as declared: ns.sub.tricky.test. A",
  );
});

test("checks the parent's NS and DS against the zone", async () => {
  const dns = project(manifest("child.test", {}));
  const verify = () => dns.run(`verify --server ${primary.server} --parent ${parent.server}`);
  const [key] = await poll(
    async () => (await primary.dig("child.test", "DNSKEY")).length > 0 && primary.dig("child.test", "DNSKEY"),
  );
  expect(await verify()).toMatchObject({ status: 0, stderr: expect.stringContaining("has no DS") });

  await parent.nsupdate("test", `add child.test 60 DS 0 13 2 ${"ab".repeat(32)}`);
  expect(await verify()).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("key tag 0 matches no DNSKEY"),
  });
  await parent.nsupdate("test", "delete child.test DS", `add child.test 60 DS ${dsOf("child.test.", key)}`);
  expect(await verify()).toMatchObject({ status: 0, stderr: "" });
  await parent.nsupdate("test", "add child.test 3600 NS ns.other.example");
  expect(await verify()).toMatchObject({ status: 2, stdout: expect.stringContaining("ns.other.example.") });
});

test("a key whose tag is 0 matches its DS", () => {
  // With the header's 0x040e, the words add up to 0x1ffff, which folds to 0.
  const zero = `257 3 13 ${Buffer.concat([Buffer.from("fffffbf2", "hex"), Buffer.alloc(60)]).toString("base64")}`;
  expect(dsOf(ZONE, zero)).toMatch(/^0 /);
  expect(matchesKey(ZONE, set(`@ DS ${dsOf(ZONE, zero)}`).rdata[0], set(`@ DNSKEY ${zero}`).rdata[0])).toBe(
    true,
  );
});

function dsOf(zone, key) {
  const line = execFileSync("dnssec-dsfromkey", ["-2", "-f", "-", zone], {
    input: `${zone} 60 IN DNSKEY ${key}\n`,
    encoding: "utf8",
  });
  return line.trim().split(" DS ")[1];
}

describe("where the serial never moves, as on Route 53", () => {
  const OLD = `
    plain 60 TXT x
    sub NS ns.elsewhere.example.
    *.w 60 A 192.0.2.1
    host.w 60 A 192.0.2.2
    deep.er.w 60 A 192.0.2.3
    *.star.w 60 A 192.0.2.4
    www.moved 60 A 192.0.2.5`.replace(/^ +/gm, "");
  let aws, lagging, current, resolver;
  beforeEach(async () => (aws = await startRoute53Double("fixed.test.")));
  afterEach(() => aws.stop());
  beforeAll(async () => {
    [lagging, current] = await Promise.all([
      startBind({ zones: { "fixed.test": OLD } }),
      startBind({
        zones: { "fixed.test": "*.w 60 A 192.0.2.1", "moved.fixed.test": "www 60 A 192.0.2.5" },
      }),
    ]);
    resolver = await startFaultProxy(current);
  });
  afterAll(() => Promise.all([resolver.stop(), lagging.stop(), current.stop()]));
  const onAws = (zone) =>
    project({ backends: { aws: { ...aws.backend, wait: false } }, zones: { "fixed.test": zone } });

  test("--wait asks for deleted sets, and takes no wildcard or child zone for them", async () => {
    aws.put("*.w", "A", "192.0.2.1");
    aws.put("plain", "TXT", '"x"');
    aws.put("sub", "NS", "ns.elsewhere.example.");
    for (const name of ["host.w", "deep.er.w", "*.star.w", "www.moved"]) aws.put(name, "A", "192.0.2.9");
    const dns = onAws({ manage: "all", records: { "*.w": { A: { ttl: 60, values: "192.0.2.1" } } } });
    const { status, stdout } = await dns.run(
      `apply --yes --allow-mass-delete --wait 1s --server ${lagging.server} --server ${current.server}`,
    );
    expect(stdout).toMatch(
      new RegExp(`lagging  ${lagging.server} .*, and 1 more\n  current  ${current.server}`),
    );
    expect(status).toBe(2);
  });

  test("a private zone's servers are not looked for, and verify says why", async () => {
    aws.isPrivate = true;
    const dns = onAws({ records: { inner: { A: "192.0.2.1" } } });
    const why = expect.stringContaining("answers only inside its VPCs");
    const via = `--resolver ${resolver.server} --port ${current.port}`;
    expect(await dns.run(`apply --yes --wait ${via}`)).toMatchObject({ status: 0, stderr: why });
    expect(await dns.run(`verify --wait ${via}`)).toMatchObject({ status: 2, stdout: why });
    expect(resolver.counts.connection).toBe(0);
    expect(await dns.run(`verify --server ${current.server}`)).toMatchObject({ status: 2, stdout: why });
  });
});
