import { decode, encode } from "dns-packet";
import { project } from "../cli/project";
import { startPlugin } from "../pulumi/client";
import { freshKey, startBind } from "../support/bind";
import { cli } from "../support/cli";
import { startFaultProxy } from "../support/fault-proxy";
import { failureOf, zoneFixture } from "../support/rfc2136";
import { scratch } from "../support/scratch";

// dig judges with the key `deploy`; dnsform has only `writer`, which may not transfer.
const writer = freshKey("writer");
const config = "allow-update { key writer; key deploy; }; allow-transfer { key deploy; };";
const BY_ADDRESS = "allow-update { key writer; }; allow-transfer { !key writer; 127.0.0.1; };";
const records = "theirs TXT x\nrare LOC 1 N 1 E 1m\n*.wild A 192.0.2.9\nold NS ns.old\nns.old A 192.0.2.4";
let bind, proxy, backend;

beforeAll(async () => {
  const zones = {
    "example.test": { config, records },
    "signed.test": { config, signed: true },
    "open.test": { config: "allow-update { 127.0.0.1; };" },
    "address.test": { config: BY_ADDRESS },
  };
  bind = await startBind({ keys: [writer], zones });
  proxy = await startFaultProxy(bind);
  backend = { ...bind.backend, server: proxy.server, key: writer };
});
beforeEach(() => proxy.reset());
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const manifest = (records, zone = "example.test", manage = "declared") => ({
  backends: { bind: backend },
  zones: { [zone]: { manage, records } },
});

test("declared sets are made, changed and deleted, with a warning", async () => {
  const before = await bind.axfr("example.test");
  const hosts = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`h${n}`, { A: "192.0.2.1" }]));
  const declared = {
    ...hosts,
    alias: { CNAME: "h1" },
    "same.wild": { A: "192.0.2.9" },
    "named.wild": { CNAME: "h1" },
    "*.star": { TXT: "x" },
    sub: { NS: "ns.sub.example.test." },
    "ns.sub": { A: "192.0.2.5" },
  };
  const dns = project(manifest(declared));
  const { stdout, stderr } = await dns.apply();
  expect(stdout + stderr).toMatch(/REFUSED.*with queries/);
  expect(await bind.axfr("example.test")).toHaveLength(before.length + 306);
  expect(await dns.changes()).toEqual([]);

  await dns.apply(manifest({ ...declared, h0: { CNAME: "h1" }, "ns.sub": { A: "192.0.2.6" } }));
  expect(await bind.axfr("example.test")).toEqual(
    expect.arrayContaining([
      "h0.example.test. 3600 CNAME h1.example.test.",
      "ns.sub.example.test. 3600 A 192.0.2.6",
    ]),
  );
  expect(await dns.changes()).toEqual([]);

  await dns.apply({ ...manifest({ theirs: { TXT: "x" } }), policy: { massDeletePercent: 100 } });
  expect(await bind.axfr("example.test")).toEqual(before);
  expect(await dns.changes()).toEqual([]);
});

test("a Pulumi list is created, refreshed, changed and deleted", async () => {
  const before = await bind.axfr("example.test");
  const folder = scratch();
  const run = () => startPlugin(folder, { backends: { bind: backend } });
  const plugin = await run();
  const hosts = Array.from({ length: 100 }, (_, n) => ({ name: `p${n}`, type: "A", values: ["192.0.2.1"] }));
  const created = await plugin.create("ZoneRecords", "list", { zone: "example.test", records: hosts });
  expect(await plugin.diff(await plugin.read(created), created.inputs)).toEqual({});
  const updated = await plugin.update(created, { records: hosts.slice(1) });
  expect(await bind.axfr("example.test")).toHaveLength(before.length + 99);
  await (await run()).delete(updated);
  expect(await bind.axfr("example.test")).toEqual(before);
});

test.each([
  [{ theirs: { CNAME: "ns1" } }, /cannot stand beside the TXT/],
  [{ rare: { CNAME: "ns1" } }, /cannot stand beside the LOC/],
  [{ "x.old": { A: "192.0.2.1" } }, /hidden from queries by old.example.test. NS/],
  [{ new: { NS: "ns.other.test." }, "x.new": { TXT: "x" } }, /hidden from queries by new.example.test. NS/],
])("%j is refused in the plan", async (declared, message) => {
  const { status, stderr } = await project(manifest(declared)).run("plan");
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("a single set that could not be read back is not written", async () => {
  const { set, change, open } = zoneFixture("example.test");
  const [zone, hidden] = [open(backend), set("x.old", "TXT", "x")];
  expect((await zone.readSets([hidden])).size).toBe(0);
  expect(await failureOf(zone.apply([change(null, hidden)]))).toMatchObject({ code: "TransferNeeded" });
  expect(proxy.counts.update).toBe(0);
});

test("in a signed zone, a CNAME does not replace other sets in one step", async () => {
  const dns = project(manifest({ www: { A: "192.0.2.1" } }, "signed.test"));
  await dns.apply();
  dns.declare(manifest({ www: { CNAME: "ns1" } }, "signed.test"));
  expect((await dns.run("plan")).stderr).toMatch(/in a signed zone.*earlier apply/s);
});

test("what needs the whole zone is an error", async () => {
  const all = await project(manifest({}, "example.test", "all")).run("plan");
  const sync = await project(manifest({})).run("sync");
  for (const { status, stderr } of [all, sync])
    expect([status, stderr]).toEqual([1, expect.stringMatching(/REFUSED/)]);
});

describe.each([
  ["a backend", (transfer) => [{ backends: { bind: { ...backend, transfer } } }, {}]],
  [
    "a zone's own connection",
    (transferConnection) => [{}, { connection: { ...backend, type: undefined }, transferConnection }],
  ],
])("on %s", (where, settingsFor) => {
  const records = { txt: { TXT: where } };
  const projectWith = (transfer, manage) => {
    const [top, own] = settingsFor(transfer);
    return project({ ...top, zones: { "address.test": { ...own, manage, records } } });
  };

  test("key: none leaves transfers unsigned, and updates signed", async () => {
    expect((await projectWith({}, "all").run("plan")).stderr).toMatch(/REFUSED/);
    const dns = projectWith({ key: "none" }, "all");
    await dns.apply();
    expect(await bind.dig("txt.address.test", "TXT")).toEqual([`"${where}"`]);
    const { stdout } = await cli(["dig", "--file", dns.file, "--zone", "address.test", "AXFR"]);
    expect(stdout).toContain(where);
  });

  test("none asks for no transfer, and does not warn", async () => {
    const dns = projectWith("none", "declared");
    expect((await dns.apply()).stderr).not.toMatch(/transfer/);
    expect(await dns.changes()).toEqual([]);
    expect((await projectWith("none", "all").run("plan")).stderr).toMatch(/transfer setting is none/);
    expect(proxy.counts.transfer).toBe(0);
  });

  test.each(["192.0.2.53", { key: "deploy.key" }])("%j is an error", async (transfer) => {
    expect((await projectWith(transfer, "all").run("validate")).stderr).toMatch(/a map/);
  });
});

test("a Pulumi provider and a Zone take none too", async () => {
  const folder = scratch();
  const run = () => startPlugin(folder, { backends: { bind: { ...backend, transfer: "none" } } });
  const plugin = await run();
  const records = [{ name: "listed", type: "A", values: ["192.0.2.1"] }];
  const list = await plugin.create("ZoneRecords", "list", { zone: "example.test", records });
  await (await run()).delete(list);
  expect(proxy.counts).toMatchObject({ transfer: 0, update: 2 });

  const inputs = { name: "address.test", connection: { server: backend.server, key: writer } };
  const zone = await plugin.create("Zone", "zone", { ...inputs, transferConnection: { key: "none" } });
  expect(await plugin.diff(await plugin.read(zone), zone.inputs)).toEqual({});
});

test("Samba's answer to a transfer, which is that of a query without a result, leads to queries", async () => {
  const data = { mname: "ns1.open.test", rname: "hostmaster.open.test", serial: 1 };
  proxy.faults.reply = ({ kind, bytes }) => {
    if (kind !== "transfer") return;
    const { id, questions } = decode(bytes);
    return encode({
      id,
      type: "response",
      questions,
      authorities: [{ name: "open.test", type: "SOA", data }],
    });
  };
  const open = (manage) => ({
    ...manifest({ www: { A: "192.0.2.1" } }, "open.test", manage),
    backends: { bind: { ...backend, key: undefined } },
  });
  const dns = project(open("declared"));
  expect((await dns.apply()).stderr).toMatch(/no records, as Samba does.*with queries/);
  expect(await bind.dig("www.open.test", "A")).toEqual(["192.0.2.1"]);
  dns.declare(open("all"));
  expect(await dns.run("plan")).toMatchObject({ status: 1, stderr: expect.stringMatching(/as Samba does/) });
});

test("a transfer that fails, or a zone that is not served, is not made up for with queries", async () => {
  proxy.reset();
  proxy.faults.reply = () => "cut";
  expect((await project(manifest({})).run("plan")).status).toBe(1);
  expect(proxy.counts.query).toBe(0);
  // Last, since one of its queries may still be on its way when it fails.
  proxy.reset();
  const absent = await project(manifest({}, "absent.test")).run("plan");
  expect([absent.status, absent.stderr]).toEqual([1, expect.stringMatching(/does not serve/)]);
});
