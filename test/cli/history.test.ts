import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { startBind } from "../support/bind";
import { CLI_PATH } from "../support/cli";
import { startFaultProxy } from "../support/fault-proxy";
import { refusalOf, serviceOn } from "../support/service";
import { manifestRun, records } from "../support/declare";
import { project } from "./project";

let bind;
beforeAll(async () => {
  const names = ["undo", "back", "sync", "crash", "edit", "sub.edit", "bad", "one", "two"].map(
    (name) => `${name}.test`,
  );
  bind = await startBind({ zones: [...names, "2.0.192.in-addr.arpa"] });
});
afterAll(() => bind.stop());

const manifest = (zones, backend = bind.backend) => ({ backends: { bind: backend }, zones });
const batchOf = ({ stdout }) => /Batch (\S+)/.exec(stdout)[1];

test("rollback restores a batch, and refuses what has changed since", async () => {
  const declare = (records) => manifest({ "undo.test": { records } });
  const dns = project(declare({ www: { A: "192.0.2.1" }, old: { TXT: "x" } }));
  await dns.apply();
  const before = await bind.axfr("undo.test");
  const second = batchOf(await dns.apply(declare({ www: { CNAME: "new" }, new: { A: "192.0.2.2" } })));
  const third = batchOf(await dns.apply(declare({ www: { CNAME: "new" }, new: { A: "192.0.2.3" } })));

  expect(await dns.run(`rollback ${second} --yes`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/new.undo.test. A has changed since/),
  });
  for (const id of [third, second])
    expect(await dns.run(`rollback ${id} --yes`)).toMatchObject({ status: 0 });
  expect(await bind.axfr("undo.test")).toEqual(before);
  // What came back is the manifest's again.
  expect((await dns.changes()).filter(({ action }) => action === "delete")).toHaveLength(2);
  expect((await dns.run("rollback nope --yes")).stderr).toContain("no batch nope");
});

test("rollback takes the start of an ID, and lists the batches that it could mean", async () => {
  const declare = (last) => ({ zones: { "example.test": { records: { www: { A: `192.0.2.${last}` } } } } });
  const dns = project(declare(0));
  const ids = [];
  const alike = () => ids.filter((id) => id[0] === ids.at(-1)[0]);
  while (alike().length < 2) ids.push(batchOf(await dns.apply(declare(ids.length))));

  const { status, stderr } = await dns.run(`rollback ${ids.at(-1)[0]} --yes`);
  expect(status).toBe(1);
  for (const id of alike()) expect(stderr).toContain(id);
  for (const prefix of ["%", ""])
    expect((await dns.run(`rollback ${prefix} --yes`)).stderr).toContain("has no batch");
  expect(await dns.run(`rollback ${ids.at(-1).slice(0, -1)} --yes`)).toMatchObject({ status: 0 });
  expect(await dns.changes()).toHaveLength(1);
  expect((await dns.run("history")).stdout).toContain(`Roll back ${ids.at(-1)}`);
});

test("rollback undoes groups and rules too", async () => {
  const declare = (admins, acl) => ({ groups: { web: { admins } }, zones: { "example.test": { acl } } });
  const dns = project(declare(["ann"], []));
  await dns.apply();
  const id = batchOf(await dns.apply(declare(["bob"], [{ group: "web", accessLevel: "Read" }])));
  expect(await dns.run(`rollback ${id} --yes`)).toMatchObject({ status: 0 });
  dns.declare(declare(["ann"], []));
  expect(await dns.changes()).toEqual([]);
});

test("a new owner group is a change, with a history, that writes nothing to DNS", async () => {
  const groups = { web: { admins: ["ann"] }, db: { admins: ["bob"] } };
  const declare = (ownerGroup) => ({
    groups,
    zones: { "example.test": { shared: true, records: { x: { A: { values: "192.0.2.1", ownerGroup } } } } },
  });
  const dns = project(declare("web"));
  await dns.apply();
  const zoneFile = () => readFileSync(join(dns.folder, "zones/example.test.zone"), "utf8");
  const before = zoneFile();
  dns.declare(declare("db"));
  expect(await dns.run("plan --detailed-exitcode")).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("owner group web -> db"),
  });
  expect(await dns.run("drift")).toMatchObject({ status: 0 });
  await dns.run(`rollback ${batchOf(await dns.apply(declare("db")))} --yes`);
  expect((await dns.run("access ann x.example.test A")).stdout).toMatch(/^Delete/);
  expect(zoneFile()).toBe(before);
});

test("rollback gives each set back to its former owner", async () => {
  const declare = (records) => manifest({ "back.test": { records } });
  const dns = project(declare({ ours: { A: "192.0.2.1" } }));
  await bind.nsupdate("back.test", "add theirs.back.test 60 A 192.0.2.2");
  await dns.apply();
  dns.declare(declare({ ours: { A: "192.0.2.1" }, theirs: { A: "192.0.2.3" } }));
  await dns.run(`rollback ${batchOf(await dns.run("apply --yes --overwrite"))} --yes`);
  writeFileSync(
    join(dns.folder, "batch.yaml"),
    "changes: [{ changeType: DeleteRecordSet, inputName: ours.back.test, type: A }]",
  );
  await dns.run(`rollback ${batchOf(await dns.run(`batch ${join(dns.folder, "batch.yaml")} --yes`))} --yes`);
  dns.declare(declare({}));
  expect(await dns.changes()).toMatchObject([{ action: "delete", name: "ours.back.test." }]);
});

test("sync records outside changes, and history filters and pages", async () => {
  const dns = project(
    manifest({ "sync.test": { records: { www: { A: "192.0.2.1" }, gone: { A: "192.0.2.2" } } } }),
  );
  await dns.run("apply --yes --comment first");
  await bind.nsupdate("sync.test", "delete gone.sync.test", "add www.sync.test 3600 A 192.0.2.9");
  const serial = await bind.serial("sync.test");
  expect((await dns.run("sync")).stdout).toContain("3 new, 1 changed, 1 gone");
  expect((await dns.run("sync")).stdout).toContain("already matches");
  expect(await bind.serial("sync.test")).toBe(serial);

  expect(await dns.changes("history --zone sync.test --name WWW --type a --since 1h")).toMatchObject([
    { origin: "sync", before: { values: ["192.0.2.1"] }, after: { values: ["192.0.2.1", "192.0.2.9"] } },
    { origin: "apply", comment: "first", action: "create", status: "Complete" },
  ]);
  const all = await dns.changes("history");
  const first = JSON.parse((await dns.run("history --limit 3 --format json")).stdout);
  expect([...first.changes, ...(await dns.changes(`history --from ${first.next}`))]).toEqual(all);
  expect((await dns.run(`rollback ${all[0].batch} --yes`)).stderr).toContain("is a sync");
  expect(await dns.changes("history --until 2001-01-01")).toEqual([]);
  expect((await dns.run("history")).stdout).toMatch(/sync {2}Complete[^]*apply {2}Complete.*\n {2}first/);
});

test("after a crash the next run records what was left, and writes nothing for it", async () => {
  const proxy = await startFaultProxy(bind);
  const declare = (records) =>
    manifest({ "crash.test": { records } }, { ...bind.backend, server: proxy.server });
  const dns = project(declare({ landed: { A: "192.0.2.1" } }));
  const child = spawn(process.execPath, [CLI_PATH, "apply", "--yes", "-f", dns.file]);
  proxy.faults = { reply: ({ kind }) => (kind === "update" ? (child.kill("SIGKILL"), "drop") : undefined) };
  await once(child, "close");
  proxy.reset();
  expect(await dns.changes("history --kind recordSet")).toMatchObject([{ status: "Pending" }]);

  dns.declare(declare({}));
  expect(await dns.changes()).toContainEqual(
    expect.objectContaining({ action: "delete", name: "landed.crash.test." }),
  );
  await dns.run("sync");
  expect(proxy.counts.update).toBe(0);
  expect(await dns.changes("history --name landed.crash.test")).toMatchObject([
    { status: "Complete", origin: "apply" },
  ]);
  await dns.apply(declare({}));
  await proxy.stop();
  expect(await bind.dig("landed.crash.test", "A")).toEqual([]);
});

test("a batch over three zones whose last server dies after planning leaves all as they were", async () => {
  const last = await startBind({ zones: ["three.test"] });
  const door = await startFaultProxy(last);
  const service = await serviceOn({ dns: bind.backend, last: { ...last.backend, server: door.server } });
  const lines = ["www A 192.0.2.1"];
  const run = manifestRun([
    records(lines, { name: "one.test." }),
    records(lines, { name: "two.test." }),
    records(lines, { name: "three.test.", backend: "last" }),
  ]);
  const dump = () => Promise.all([bind.axfr("one.test"), bind.axfr("two.test"), last.axfr("three.test")]);
  const before = await dump();
  const plan = await service.plan(run);

  door.faults = { request: ({ kind }) => (kind === "update" ? "cut" : undefined) };
  expect(await service.apply(plan, run)).toMatchObject({ status: "Failed", leftovers: [] });
  await door.stop();
  expect(await refusalOf(service.apply(plan, run))).toHaveLength(1);
  expect(await dump()).toEqual(before);
  await Promise.all([service.close(), last.stop()]);
});

describe("batch", () => {
  const send = (dns, changes, flags = "", rest = {}) => {
    writeFileSync(join(dns.folder, "batch.yaml"), stringify({ changes, ...rest }));
    return dns.run(`batch ${join(dns.folder, "batch.yaml")} --yes ${flags}`.trim());
  };
  const add = (inputName, type, value, ttl) => ({ changeType: "Add", inputName, type, value, ttl });
  const drop = (inputName, type, value) => ({ changeType: "DeleteRecordSet", inputName, type, value });

  test("finds each change's zone, and takes a delete and an add for an update", async () => {
    const dns = project(
      manifest({
        "edit.test": { records: { www: { A: "192.0.2.1" } } },
        "sub.edit.test": {},
        "2.0.192.in-addr.arpa": {},
      }),
    );
    await dns.apply();
    const result = await send(dns, [
      add("www.edit.test", "A", "192.0.2.2"),
      drop("www.edit.test", "A"),
      add("x.sub.edit.test", "TXT", "hi", 60),
      add("192.0.2.2", "PTR", "www.edit.test"),
    ]);
    expect(result.stdout).toContain("2 created, 1 updated");
    expect(await bind.axfr("sub.edit.test")).toContain('x.sub.edit.test. 60 TXT "hi"');
    expect(await bind.dig("2.2.0.192.in-addr.arpa", "PTR")).toEqual(["www.edit.test."]);
    expect(await dns.changes()).toMatchObject([{ action: "update", name: "www.edit.test." }]);
    expect((await dns.changes())[0].takeover).toBeUndefined();
  });

  test("reports every error against its own change, and sends nothing", async () => {
    const service = await serviceOn({ dns: bind.backend });
    await service.planAndApply(manifestRun([records(["www A 192.0.2.1"], { name: "bad.test." })]));
    const changes = [
      [add("fine.bad.test", "A", "192.0.2.1")],
      [add("a..bad.test", "A", "192.0.2.1"), "InvalidDomainName"],
      [add("t.bad.test", "A", "192.0.2.1", -1), "InvalidTTL"],
      [add("999.0.2.1", "PTR", "www.bad.test"), "InvalidIPAddress"],
      [add("www.nowhere.test", "A", "192.0.2.1"), "ZoneDiscoveryError"],
      [add("bad.test", "CNAME", "a.test"), "CnameAtZoneApexError"],
      [add("www.bad.test", "A", "192.0.2.2"), "RecordAlreadyExists"],
      [add("ns1.bad.test", "CNAME", "a.test"), "CnameIsNotUniqueError"],
      [drop("none.bad.test", "A"), "RecordDoesNotExist"],
      [add("fine.bad.test", "A", "192.0.2.1"), "RecordNameNotUniqueInBatch"],
    ];
    const { problems } = await service
      .planEdits({ changes: changes.map(([change]) => change) })
      .catch((error) => error);
    expect(problems.map(({ code, place }) => [place.property, code])).toEqual(
      changes.map(([, code], index) => [`changes[${index}]`, code]).slice(1),
    );
    expect(await refusalOf(service.planEdits({ changes: [] }))).toEqual(["BatchChangeIsEmpty"]);
    await service.close();
  });

  test("gives new sets of a shared zone to the batch's owner group", async () => {
    const dns = project({
      groups: { web: { admins: ["ann"] }, db: { admins: ["bob"] } },
      zones: { "example.test": { shared: true } },
    });
    await dns.apply();
    const changes = [add("app.example.test", "A", "192.0.2.1")];
    expect((await send(dns, changes, "--as ann")).stderr).toMatch(/batch.yaml:2:5: .*no owner group/);
    expect((await send(dns, changes, "--as ann", { ownerGroup: "db" })).stderr).toContain("ann is not in db");
    expect(await send(dns, changes, "--as ann", { ownerGroup: "web" })).toMatchObject({ status: 0 });
    expect((await send(dns, [drop("app.example.test", "A")], "--as bob")).stderr).toContain(
      "bob may not delete",
    );
    expect(await send(dns, [drop("app.example.test", "A")], "--as ann")).toMatchObject({ status: 0 });
  });
});
