import { spawn } from "node:child_process";
import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { project } from "../cli/project";
import { CLI_PATH, NOT_INHERITED } from "../support/cli";
import { poll } from "../support/poll";
import { READ_ONLY_ON_BIND, twoServers } from "./servers";

const REVERSE = "2.0.192.in-addr.arpa";
const servers = twoServers(13, [REVERSE]);
const { held, expectBoth } = servers;
const www = (value = "192.0.2.1") => ({ www: { A: value } });

function mirrored(own = {}, more = {}) {
  const zone = servers.nextZone();
  const manifest = (changed = {}, top = {}) => ({
    owner: "team",
    backends: servers.backends,
    zones: { [zone]: { backend: "bind", mirrors: ["knot"], records: www(), ...own, ...changed } },
    ...more,
    ...top,
  });
  const dns = project(manifest());
  const write = (name, content) => {
    writeFileSync(join(dns.folder, name), stringify(content));
    return join(dns.folder, name);
  };
  const edit = (changeType, name, value?) => ({ changeType, inputName: `${name}.${zone}`, type: "A", value });
  const batch = (changes, flags = "") => dns.run(`batch ${write("batch.yaml", { changes })} --yes${flags}`);
  const lastBatch = async () => /[0-9a-f]{8}/.exec((await dns.run("history")).stdout)[0];
  const empty = (name = "empty") => ` --store ${join(dns.folder, `${name}.db`)}`;
  return { ...dns, zone, manifest, write, edit, batch, lastBatch, empty };
}

test("one batch writes every copy, and drift, verify, --zone, watch and rollback cover each", async () => {
  const dns = mirrored({}, { policy: { maxBatchSize: 1 } });
  const { zone } = dns;
  await dns.apply();
  await expectBoth(zone, ["www A 192.0.2.1"]);
  expect(await dns.run("plan --detailed-exitcode")).toMatchObject({ status: 0, stderr: "" });

  await dns.apply(dns.manifest({ records: www("192.0.2.2") }), `--zone ${zone}`);
  await expectBoth(zone, ["www A 192.0.2.2"]);
  expect((await dns.run("history")).stdout).toMatch(/on bind\n +~ www[^]*on knot\n +~ www/);
  expect((await dns.run(`rollback ${await dns.lastBatch()} --yes`)).status).toBe(0);
  await expectBoth(zone, ["www A 192.0.2.1"]);

  dns.declare(dns.manifest());
  const verify = `verify --zone ${zone} --server ${servers.bind.server} --server ${servers.knot.server}`;
  expect(await dns.run(verify)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/on bind[^]*on knot/),
  });
  await servers.knot.nsupdate(zone, `delete www.${zone}. A`);
  expect((await dns.run(verify)).status).toBe(2);
  expect(await dns.run(`drift --zone ${zone}`)).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("knot"),
  });
  const watch = spawn(process.execPath, [CLI_PATH, "watch", "--repair", "--zone", zone, "-f", dns.file], {
    env: { ...process.env, ...NOT_INHERITED },
  });
  await poll(async () => (await held("knot", zone)).length > 0).finally(() => watch.kill());
  await once(watch, "close");
  await expectBoth(zone, ["www A 192.0.2.1"]);
});

test("a bad list of mirrors is refused at its line", async () => {
  const dns = mirrored({ mirrors: ["bind", "nope", "knot", "knot"] });
  const { status, stderr } = await dns.run("validate");
  expect(status).toBe(1);
  expect(stderr).toMatch(/yaml:\d+.*already on the backend "bind"[^]*nope[^]*already on the backend "knot"/);
});

test("what one copy cannot hold is refused by the plan", async () => {
  const dns = mirrored();
  await dns.apply();
  await servers.knot.nsupdate(dns.zone, `add api.${dns.zone}. 60 CNAME example.test.`);
  dns.declare(dns.manifest({ records: { ...www("192.0.2.2"), api: { A: "192.0.2.3" } } }));
  expect(await dns.run("apply --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/on the backend "knot": api/),
  });
  expect(await held("bind", dns.zone)).toEqual(["www A 192.0.2.1"]);
});

test("a failed write to one copy undoes the other, unless the run keeps going", async () => {
  const dns = project({
    backends: servers.backends,
    zones: { [READ_ONLY_ON_BIND]: { backend: "knot", mirrors: ["bind"], records: www() } },
  });
  const resolver = new Resolver();
  resolver.setServers([servers.knot.server]);
  const soa = async () => (await resolver.resolveSoa(READ_ONLY_ON_BIND)).serial;
  const before = await soa();
  expect(await dns.run("apply --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('on the backend "bind"'),
  });
  await expectBoth(READ_ONLY_ON_BIND, []);
  expect(await soa()).toBe(before + 2);
  expect((await dns.run("apply --yes --keep-going")).status).toBe(1);
  expect(await held("knot", READ_ONLY_ON_BIND)).toEqual(["www A 192.0.2.1"]);
});

test("a new mirror's other data need consent, its gaps are told, and removing it deletes nothing", async () => {
  const dns = mirrored();
  const { zone } = dns;
  await dns.apply(dns.manifest({ mirrors: [] }));
  await servers.bind.nsupdate(zone, `add old.${zone}. 60 A 192.0.2.8`);
  await servers.knot.nsupdate(zone, `add www.${zone}. 60 A 192.0.2.9`, `add own.${zone}. 60 A 192.0.2.7`);
  dns.declare(dns.manifest());
  expect(await dns.run("apply --yes")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"knot": www.*other data[^]*--overwrite/),
  });
  const { stderr } = await dns.apply(dns.manifest(), "--overwrite");
  expect(stderr).toContain(`the mirror "knot" lacks records that "bind" serves: old.${zone}. A`);
  expect(stderr).toContain(`the mirror "knot" serves records that "bind" lacks: own.${zone}. A`);

  const { stdout } = await dns.apply(
    dns.manifest({ mirrors: [], records: {} }, { backends: { bind: servers.backends.bind } }),
  );
  expect(stdout).toContain("abandoned");
  expect((await dns.batch([dns.edit("Add", "new", "192.0.2.4")])).status).toBe(0);
  expect(await held("bind", zone)).toEqual(["new A 192.0.2.4", "old A 192.0.2.8"]);
  expect(await held("knot", zone)).toEqual(["own A 192.0.2.7", "www A 192.0.2.1"]);
});

test("a batch reaches every copy, also on an empty store, unless the copies disagree", async () => {
  const dns = mirrored();
  const { zone, edit } = dns;
  await servers.bind.nsupdate(zone, `add old.${zone}. 60 A 192.0.2.8`);
  expect((await dns.batch([edit("Add", "a", "192.0.2.4"), edit("DeleteRecordSet", "old")])).status).toBe(0);
  await expectBoth(zone, ["a A 192.0.2.4"]);
  await dns.apply();
  await servers.knot.nsupdate(zone, `add a.${zone}. 3600 A 192.0.2.5`);
  expect(await dns.batch([edit("DeleteRecordSet", "a")])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"knot": a\..*not in this mirror/),
  });
  expect(await held("bind", zone)).toContain("a A 192.0.2.4");
});

test("a saved plan and a rollback cover a mirror, and an older plan is refused", async () => {
  const dns = mirrored();
  const saved = join(dns.folder, "plan.json");
  await dns.apply(dns.manifest({ mirrors: [] }));
  await dns.apply(dns.manifest({ mirrors: [], records: www("192.0.2.2") }));
  const older = await dns.lastBatch();
  dns.declare(dns.manifest({ mirrors: [], records: www("192.0.2.3") }));
  await dns.run(`plan --out ${saved}`);
  dns.declare(dns.manifest({ records: www("192.0.2.2") }));
  expect((await dns.run(`apply --yes --plan ${saved}`)).stderr).toContain('the plan leaves out "knot"');
  await dns.run(`plan --out ${saved}`);
  expect((await dns.run(`apply --yes --plan ${saved}`)).status).toBe(0);
  expect((await dns.run("plan --detailed-exitcode")).status).toBe(0);
  expect((await dns.run(`rollback ${older} --yes`)).status).toBe(0);
  await expectBoth(dns.zone, ["www A 192.0.2.1"]);
});

test("a rollback does not set a mirror apart, but may undo its adding", async () => {
  const dns = mirrored({ records: www("192.0.2.2") });
  await dns.apply(dns.manifest({ mirrors: [], records: www() }));
  await dns.apply(dns.manifest({ mirrors: [] }));
  const older = await dns.lastBatch();
  await dns.apply();
  expect((await dns.run(`rollback ${await dns.lastBatch()} --yes`)).status).toBe(0);
  expect(await held("knot", dns.zone)).toEqual([]);
  await dns.apply(dns.manifest({ backend: "knot", mirrors: ["bind"] }));
  expect(await dns.run(`rollback ${older} --yes`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the mirror "bind" would then differ'),
  });
  await expectBoth(dns.zone, ["www A 192.0.2.2"]);
});

test("another owner's records and shares follow the store's mirrors, and cannot go to a mirror alone", async () => {
  const shared = (values) => ({ pool: { A: { values, exclusive: false } } });
  const dns = mirrored({ manage: "all", records: shared("192.0.2.1") });
  await dns.apply();
  const other = (own) => dns.manifest({ mirrors: [], manage: "declared", ...own }, { owner: "other" });
  await dns.apply(other({ records: { ...shared("192.0.2.2"), ...www() } }));
  await dns.apply();
  await expectBoth(dns.zone, ["pool A 192.0.2.1", "pool A 192.0.2.2", "www A 192.0.2.1"]);
  dns.declare(other({ mirrors: ["knot"] }));
  expect((await dns.run("plan")).stderr).toContain("leave out mirrors here");
  dns.declare(other({ backend: "knot" }));
  expect((await dns.run("apply --yes")).stderr).toContain('the backend "knot" only mirrors');
  await dns.apply(other({ records: {} }));
  await expectBoth(dns.zone, ["pool A 192.0.2.1"]);
  dns.declare(dns.manifest({ backend: "knot", mirrors: [] }));
  expect((await dns.run("plan")).stderr).toMatch(/will not reach "knot": .*other/);
});

test("manage: all spares in a new mirror what another owner has in the first view", async () => {
  const dns = mirrored({ manage: "all" });
  await dns.apply(
    dns.manifest(
      { mirrors: [], manage: "declared", records: { api: { A: "192.0.2.3" } } },
      { owner: "other" },
    ),
  );
  await servers.knot.nsupdate(
    dns.zone,
    `add api.${dns.zone}. 60 A 192.0.2.3`,
    `add stray.${dns.zone}. 60 A 192.0.2.7`,
  );
  await dns.apply();
  await expectBoth(dns.zone, ["api A 192.0.2.3", "www A 192.0.2.1"]);
});

test.each(["the store", "--policy-from"])("the zone's rights govern every copy, by %s", async (source) => {
  const acl = [{ user: "dev", accessLevel: "Delete", recordMask: "dev.*" }];
  const dns = mirrored({ adminGroup: "ops", acl }, { groups: { ops: { admins: ["boss"] } } });
  await dns.apply();
  const trusted =
    source === "the store" ? "" : ` --policy-from ${dns.write("main.yaml", dns.manifest())}${dns.empty()}`;
  const applyAs = (user, own) => (
    dns.declare(dns.manifest(own)),
    dns.run(`apply --yes --as ${user}${trusted}`)
  );
  const records = { ...www(), dev: { A: "192.0.2.5" } };
  expect((await applyAs("dev", { records })).status).toBe(0);
  expect((await dns.batch([dns.edit("Add", "dev2", "192.0.2.6")], ` --as dev${trusted}`)).status).toBe(0);
  const { stderr } = await applyAs("dev", { records: { ...records, ...www("192.0.2.9") } });
  expect(stderr.match(/dev may not update www/g)).toHaveLength(1);

  // A trusted manifest says where the zone lives, whatever the change says.
  const more = { ...records, dev: { A: "192.0.2.7" } };
  for (const route of [{ mirrors: [] }, { mirrors: [], backend: "knot" }])
    expect((await applyAs("dev", { ...route, records: more })).stderr).toMatch(
      trusted ? /^(?![^]*error)/ : /dev may not change the mirrors/,
    );
  await expectBoth(dns.zone, [`dev A 192.0.2.${trusted ? 7 : 5}`, "dev2 A 192.0.2.6", "www A 192.0.2.1"]);
});

test("automatic PTRs reach the mirrors of their reverse zone", async () => {
  const dns = mirrored({ ptr: true });
  const manifest = (value) => {
    const own = dns.manifest({ records: www(value) });
    return { ...own, zones: { ...own.zones, [REVERSE]: { backend: "knot", mirrors: ["bind"] } } };
  };
  await dns.apply(manifest("192.0.2.1"));
  await dns.apply(manifest("192.0.2.2"), `--zone ${dns.zone}`);
  await expectBoth(REVERSE, [`2 PTR www.${dns.zone}.`]);
});

test("each copy keeps its own SOA, and a zone file takes the apex NS", async () => {
  const apex = { SOA: "ns.example.test. admin.example.test. 1 7200 900 86400 77", NS: "ns.example.test." };
  const backends = { ...servers.backends, files: { type: "zonefile" } };
  const dns = mirrored({ mirrors: ["files"], records: { "@": apex } }, { backends });
  await dns.apply();
  const { stdout } = await dns.run(`import ${dns.zone} --backend files`);
  expect(await servers.bind.dig(dns.zone, "SOA")).toEqual([expect.stringMatching(/ 77$/)]);
  expect(stdout).toMatch(/NS:[^]*ns\.example\.test/);
  expect(stdout).not.toContain("86400 77");
  expect((await dns.run("plan --detailed-exitcode")).status).toBe(0);
});
