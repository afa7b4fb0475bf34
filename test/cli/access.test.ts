import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { startBind } from "../support/bind";
import { startFaultProxy } from "../support/fault-proxy";
import { project } from "./project";

let bind;
let zones = 0;
beforeAll(
  async () => (bind = await startBind({ zones: Array.from({ length: 20 }, (_, n) => `z${n}.test`) })),
);
afterAll(() => bind.stop());

const GROUPS = { ops: { admins: ["root"] }, web: { admins: ["ann"] } };
const ACL = [
  { group: "web", accessLevel: "Read" },
  { group: "web", accessLevel: "Write", recordTypes: ["A"] },
  { group: "web", accessLevel: "Delete", recordTypes: ["A"], recordMask: "*dev*" },
  { group: "web", accessLevel: "NoAccess", recordMask: "vault" },
];
const RECORDS = {
  "a-dev-1": { A: "192.0.2.1" },
  www: { A: "192.0.2.2", TXT: "hello" },
  vault: { TXT: "classified" },
};

/** An applied zone. `propose` changes its manifest, and `flags` check a run as ann. */
async function governed(source, top = {}) {
  const zone = `z${zones++}.test`;
  const manifest = (settings = {}, changedTop = {}) => ({
    backends: { bind: bind.backend },
    groups: GROUPS,
    ...top,
    ...changedTop,
    zones: { [zone]: { adminGroup: "ops", acl: ACL, manage: "all", records: RECORDS, ...settings } },
  });
  const dns = project(manifest());
  await dns.apply();
  const trusted = join(dns.folder, "main.yaml");
  writeFileSync(trusted, stringify(manifest()));
  if (source === "a trusted manifest") rmSync(join(dns.folder, ".dnsform"), { recursive: true });
  const flags = source === "the store" ? "--as ann" : `--as ann --policy-from ${trusted}`;
  const propose = (settings, changedTop) => {
    dns.declare(manifest(settings, changedTop));
    return dns.run(`apply --yes ${flags}`);
  };
  return { ...dns, zone, flags, propose };
}

const refused = (cause) => ({ status: 1, stderr: expect.stringMatching(cause) });

describe.each(["the store", "a trusted manifest"])("with the rights of %s", (source) => {
  test("a user may delete, change or only read, as the rules say", async () => {
    const { propose, zone } = await governed(source);
    const { www, vault } = RECORDS;
    expect(await propose({ records: { ...RECORDS, www: { TXT: "hello" } } })).toMatchObject(
      refused(/may not delete www.* A: they have Write/),
    );
    expect(await propose({ records: { ...RECORDS, www: { ...www, TXT: "bye" } } })).toMatchObject(
      refused(/may not update www.* TXT: they have Read/),
    );
    expect(await propose({ records: { vault, www: { ...www, A: "192.0.2.9" } } })).toMatchObject({
      status: 0,
    });
    expect(await bind.dig(`www.${zone}`, "A")).toEqual(["192.0.2.9"]);
    expect(await bind.dig(`a-dev-1.${zone}`, "A")).toEqual([]);
  });

  test("a manifest gains nothing by changing groups, rules, settings or the policy", async () => {
    const { propose, zone } = await governed(source, { policy: { protectedNames: ["pay\\..*"] } });
    const before = await bind.axfr(zone);
    const records = { ...RECORDS, www: { A: "192.0.2.2" } };
    const attempts = [
      [
        { records },
        { groups: { ...GROUPS, ops: { admins: ["root", "ann"] } } },
        /may not change the group ops/,
      ],
      [
        { records, acl: [...ACL, { user: "ann", accessLevel: "Delete" }] },
        {},
        /may not change the ACL rules/,
      ],
      [{ acl: ACL.slice(0, 3) }, {}, /may not change the ACL rules/],
      [{ records, adminGroup: "web" }, {}, /may not change the settings/],
      [{ shared: true }, {}, /may not change the settings/],
      [{ records: { ...RECORDS, PAY: { A: "192.0.2.7" } } }, { policy: {} }, /protected by the policy/],
      [{ records: { ...RECORDS, [`VAULT.${zone}.`]: { A: "192.0.2.7" } } }, {}, /they have NoAccess/],
    ];
    for (const [settings, top, cause] of attempts)
      expect(await propose(settings, top)).toMatchObject(refused(cause));
    expect(await bind.axfr(zone)).toEqual(before);
  });

  test("a redirected backend is never contacted", async () => {
    const { propose } = await governed(source);
    const other = await startFaultProxy(bind);
    const elsewhere = { ...bind.backend, server: other.server };
    const records = { ...RECORDS, added: { A: "192.0.2.3" } };
    const results = [
      await propose({ records }, { backends: { bind: elsewhere } }),
      await propose({ records, connection: { server: other.server, key: bind.key } }),
    ];
    await other.stop();
    expect(results.map(({ status }) => status)).toEqual(source === "the store" ? [1, 1] : [0, 0]);
    expect(other.counts.connection).toBe(0);
  });

  test("NoAccess hides the data in plans and in the history", async () => {
    const { run, flags, zone } = await governed(source);
    await bind.nsupdate(zone, `add vault.${zone} 3600 TXT "classified too"`);
    for (const command of ["plan", "drift", "apply --yes", "history"]) {
      for (const format of ["text", "json"]) {
        const { stdout, stderr } = await run(`${command} --format ${format} ${flags}`);
        expect(stdout + stderr).not.toContain("classified");
        if (command !== "history") expect(stdout).toContain("hidden");
      }
    }
  });
});

test("a zone that nobody knows is refused", async () => {
  const dns = project({
    backends: { bind: bind.backend },
    groups: GROUPS,
    zones: { "z19.test": { adminGroup: "web" } },
  });
  expect(await dns.run("plan --as ann")).toMatchObject(
    refused(/neither the store nor a trusted manifest knows/),
  );
});

test("access names the level and the rule", async () => {
  const { run, zone } = await governed("the store");
  expect((await run(`access ann A-dev-1.${zone} a`)).stdout).toMatch(
    /^Delete: .*Delete for the group web on A matching \*dev\*/,
  );
  expect(JSON.parse((await run(`access root vault.${zone} TXT --format json`)).stdout)).toMatchObject({
    level: "Delete",
  });
  expect((await run(`access bob www.${zone} A`)).stdout).toMatch(/^NoAccess/);
  expect(await run("access ann www.elsewhere.test A")).toMatchObject(refused(/no known zone/));
});

test("a group in use stays, and an unknown one cannot be named", async () => {
  const { propose, declare, run, zone } = await governed("the store");
  expect(await propose({}, { groups: { ops: GROUPS.ops } })).toMatchObject(
    refused(/web cannot be deleted: it has a rule/),
  );
  declare({ backends: { bind: bind.backend }, groups: GROUPS, zones: { [zone]: { adminGroup: "opps" } } });
  expect(await run("plan")).toMatchObject(refused(/the group opps/));
});

test("the policy judges only what changes", async () => {
  const records = { old: { A: { ttl: 5, values: "192.0.2.1" } } };
  const dns = project({ zones: { "example.test": { records } } });
  await dns.apply();
  const policy = {
    minTtl: 30,
    dottedNames: false,
    approvedNameServers: ["ns\\d\\.example\\.net"],
    maxBatchSize: 2,
  };
  await dns.apply({
    policy,
    zones: { "example.test": { records: { ...records, fine: { NS: "ns1.example.net" } } } },
  });
  const added = { low: records.old, "a.b": { A: "192.0.2.1" }, sub: { NS: "ns.other.net" } };
  dns.declare({ policy, zones: { "example.test": { records: { ...records, ...added } } } });
  const { status, stdout } = await dns.run("plan --format json");
  expect(status).toBe(1);
  expect(
    JSON.parse(stdout)
      .errors.map(({ code }) => code)
      .sort(),
  ).toEqual(["ChangeLimitExceeded", "DottedNameError", "InvalidTTL", "NotApprovedNSError"]);
});

test("two manifests that share a zone and a store keep off each other's records", async () => {
  const zone = "z18.test";
  const manifest = (owner, records) => ({
    owner,
    backends: { [owner]: bind.backend },
    zones: { [zone]: { manage: "all", records } },
  });
  const [one, two] = [
    project(manifest("one", { a: { A: "192.0.2.1" } })),
    project(manifest("two", { b: { A: "192.0.2.2" } })),
  ];
  const apply = `apply --yes --overwrite --store ${join(one.folder, "shared.db")}`;
  for (const dns of [one, two, one]) expect(await dns.run(apply)).toMatchObject({ status: 0 });
  two.declare(manifest("two", { a: { A: "192.0.2.9" } }));
  expect(await two.run(apply)).toMatchObject(refused(/belongs to one/));
  expect((await bind.axfr(zone)).filter((line) => /^[ab]\./.test(line))).toEqual([
    `a.${zone}. 3600 A 192.0.2.1`,
    `b.${zone}. 3600 A 192.0.2.2`,
  ]);
});
