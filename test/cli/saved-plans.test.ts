import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { withKeysReversed } from "../support/reorder-json";
import { scratch } from "../support/scratch";
import { project } from "./project";

let bind;
let zones = 0;
beforeAll(
  async () => (bind = await startBind({ zones: Array.from({ length: 12 }, (_, n) => `z${n}.test`) })),
);
afterAll(() => bind.stop());

/** An applied zone, and a saved plan that edits it. `elsewhere` applies that in a copy with no store. */
async function planned(flags = "") {
  const zone = `z${zones++}.test`;
  const manifest = (records, { accessLevel = "Delete", backend = bind.backend } = {}) => ({
    backends: { bind: backend },
    groups: { web: { admins: ["ann"] } },
    zones: { [zone]: { acl: [{ group: "web", accessLevel }], records } },
  });
  const dns = project(manifest({ www: { A: "192.0.2.1" }, old: { TXT: "x" } }));
  await dns.apply();
  const records = {
    www: { A: "192.0.2.2" },
    alias: { CNAME: "www" },
    text: { TXT: ['"a" "b"', "caf\u00e9 \\"] },
  };
  dns.declare(manifest(records));
  const path = join(dns.folder, "plan.json");
  expect(await dns.run(`plan --out ${path} ${flags}`.trim())).toMatchObject({ status: 0 });
  const elsewhere = (settings) => project(manifest({}, settings)).run(`apply --plan ${path}`);
  return { ...dns, zone, path, elsewhere, manifest, records };
}

test("applies on another machine with no store, whatever the manifest says by then, and only once", async () => {
  const { elsewhere, changes, path } = await planned();
  expect(readFileSync(path, "utf8")).not.toContain(bind.key.secret);
  expect(await elsewhere()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 created, 1 updated, 1 deleted"),
  });
  expect(await changes("drift")).toEqual([]);
  expect(await elsewhere()).toMatchObject({ status: 1 });
});

test.each([
  ["a value", (zone) => [`add www.${zone} 3600 A 192.0.2.9`]],
  ["a TTL", (zone) => [`add old.${zone} 60 TXT x`]],
  ["a set where a CNAME is to go", (zone) => [`add alias.${zone} 60 TXT x`]],
])("is refused whole after an outside edit of %s", async (_, commands) => {
  const { elsewhere, zone } = await planned();
  await bind.nsupdate(zone, ...commands(zone));
  const serial = await bind.serial(zone);
  expect(await elsewhere()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("changed since the plan was made"),
  });
  expect(await bind.serial(zone)).toBe(serial);
});

test("replaces an older plan, and no other file", async () => {
  const { run, file, path } = await planned();
  expect(await run(`plan --out ${file}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is not a saved plan"),
  });
  expect(await run(`plan --out ${path}`)).toMatchObject({ status: 0 });
});

test("is tied to its backend, and to its bytes", async () => {
  const { elsewhere, path } = await planned();
  expect((await elsewhere({ backend: { ...bind.backend, server: "127.0.0.1:1" } })).stderr).toContain(
    "another server or key",
  );
  const text = readFileSync(path, "utf8");
  for (const [edited, cause] of [
    [text.replace("192.0.2.2", "192.0.2.3"), "changed after it was saved"],
    [text.slice(0, 200), "not a whole saved plan"],
    [text.replace('"version":1', '"version":2'), "upgrade dnsform"],
  ]) {
    writeFileSync(path, edited);
    expect(await elsewhere()).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  }
});

test("is the same plan with its keys in another order", async () => {
  const { elsewhere, path } = await planned();
  writeFileSync(path, withKeysReversed(readFileSync(path, "utf8")));
  expect(await elsewhere()).toMatchObject({ status: 0 });
});

test("carries the rare types to BIND, where their text and their bytes both plan nothing", async () => {
  const zone = `z${zones++}.test`;
  const manifest = (rare) => ({ backends: { bind: bind.backend }, zones: { [zone]: { records: { rare } } } });
  const text = { DSYNC: "CDS NOTIFY 53 A.", AMTRELAY: "1 1 3 A.", LP: "1 A.", NSAP: "0x47.00" };
  const dns = project(manifest(text));
  const path = join(dns.folder, "plan.json");
  await dns.run(`plan --out ${path}`);
  expect(await dns.run(`apply --plan ${path}`)).toMatchObject({ status: 0 });
  expect(await bind.dig(`rare.${zone}`, "LP")).toEqual(["1 A."]);
  expect(await dns.changes("plan")).toEqual([]);
  dns.declare(
    manifest({
      TYPE66: "\\# 8 003b010035014100",
      TYPE260: "\\# 5 0183014100",
      TYPE107: "\\# 5 0001014100",
      TYPE22: "\\# 2 4700",
    }),
  );
  expect(await dns.changes("plan")).toEqual([]);
});

test("is authorised again, for the user it was planned for", async () => {
  const { run, apply, manifest, path } = await planned("--as ann");
  await apply(manifest({ www: { A: "192.0.2.1" }, old: { TXT: "x" } }, { accessLevel: "Write" }));
  expect(await run(`apply --plan ${path}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("ann may not delete"),
  });
});

test("carries groups and rules to an empty store, and to one that has them, and follows a folder that moves", async () => {
  const dns = project({
    groups: { web: { admins: ["ann"] } },
    zones: { "example.test": { adminGroup: "web", records: { www: { A: "192.0.2.1" } } } },
  });
  await dns.run(`plan --out ${join(dns.folder, "plan.json")}`);
  const copy = scratch();
  cpSync(dns.folder, copy, { recursive: true });
  const there = (...args) => cli([...args, "-f", join(copy, "dnsform.yaml")]);
  expect(await there("apply", "--plan", join(copy, "plan.json"))).toMatchObject({ status: 0 });
  expect((await there("plan")).stdout).toBe("No changes.\n");
  expect(existsSync(join(dns.folder, "zones"))).toBe(false);

  await there("plan", "--store", join(copy, "empty.db"), "--out", join(copy, "again.json"));
  expect(await there("apply", "--plan", join(copy, "again.json"))).toMatchObject({ status: 0 });
});
