import { execFileSync } from "node:child_process";
import { startBind } from "../support/bind";
import { startFaultProxy } from "../support/fault-proxy";
import { poll } from "../support/poll";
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
