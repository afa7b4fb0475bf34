import { cpSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { freshKey, startBind } from "../support/bind";
import { makeAuthority } from "../support/certificates";
import { cli } from "../support/cli";
import { repository } from "../support/git";
import { freePort, LOOPBACK } from "../support/ports";
import { scratch } from "../support/scratch";

const [ours, theirs] = [makeAuthority("ours"), makeAuthority("theirs")];
let bind, tlsServer;
let zones = 0;
beforeAll(async () => {
  const { cert, key } = ours.issue("ns1", `IP:${LOOPBACK}`);
  const port = await freePort();
  tlsServer = `${LOOPBACK}:${port}`;
  bind = await startBind({
    zones: Array.from({ length: 20 }, (_, n) => `z${n}.test`),
    statements: `tls served { cert-file "${cert}"; key-file "${key}"; };`,
    options: `listen-on port ${port} tls served { ${LOOPBACK}; };`,
  });
});
afterAll(() => bind.stop());

const owned = (values, ownerGroup) => ({ A: { values, ownerGroup } });
const RECORDS = { www: owned("192.0.2.1", "web"), db: owned("192.0.2.2", "db"), old: { A: "192.0.2.3" } };
const failure = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

/** A shared zone whose records have a file of their own, applied and tagged. Every run has an empty store. */
async function applied(backend = bind.backend, files = {}) {
  const zone = `z${zones++}.test`;
  const repo = repository();
  const manifest = (settings = {}) =>
    stringify({
      backends: { bind: backend },
      groups: { web: { admins: ["web-ci"] }, db: { admins: ["db-ci"] } },
      zones: { [zone]: { shared: true, recordsFrom: ["records.yaml"], ...settings } },
    });
  const file = join(repo.folder, "dnsform.yaml");
  const run = (line) => cli([...line.split(" "), "-f", file, "--store", join(scratch(), "store.db")]);
  const declare = (records) => repo.commit({ "records.yaml": stringify({ ...RECORDS, ...records }) });
  repo.write({ "dnsform.yaml": manifest(), ...files });
  repo.git("tag", "applied", declare({}));
  expect(await run("apply --yes")).toMatchObject({ status: 0 });
  const copy = join(repo.folder, "copy.yaml");
  cpSync(file, copy);
  return { ...repo, zone, manifest, run, declare, copy, dig: (name) => bind.dig(`${name}.${zone}`, "A") };
}

describe("--policy-from", () => {
  const SEIZED = { www: owned("192.0.2.66", "db") };

  test("takes owner groups from the revision's records, not from the change's", async () => {
    const { run, declare, dig } = await applied();
    const apply = (user) => run(`apply --yes --as ${user} --policy-from git:applied --previous git:applied`);
    for (const www of [SEIZED.www, owned("192.0.2.1", "db"), { A: "192.0.2.1" }, undefined]) {
      declare({ www });
      expect(await apply("db-ci")).toMatchObject(failure(/db-ci may not/));
    }
    expect(await dig("www")).toEqual(["192.0.2.1"]);
    declare({ www: owned("192.0.2.9", "web") });
    expect(await apply("web-ci")).toMatchObject({ status: 0, stderr: "" });
    expect(await dig("www")).toEqual(["192.0.2.9"]);
  });

  test("lets only their own drop a group, or a set that stays live, from what will be trusted next", async () => {
    const { run, declare, write, manifest } = await applied();
    const apply = (user) => run(`apply --yes --as ${user} --policy-from git:applied --previous git:applied`);
    declare({ www: undefined });
    write({ "dnsform.yaml": manifest({ ignore: [{ name: "www" }] }) });
    expect(await apply("db-ci")).toMatchObject(failure(/db-ci may not take www.* from its owner group, web/));
    expect(await apply("web-ci")).toMatchObject({ status: 0 });
    write({ "dnsform.yaml": manifest().replace(/ +web:\n.*\n.*web-ci\n/, "") });
    expect(await apply("db-ci")).toMatchObject(failure(/db-ci may not change the group web/));
    expect(await apply("web-ci")).toMatchObject({ status: 0 });
  });

  test("does not trust a file that a copy shares with the change, even once the change stops naming it", async () => {
    const { run, declare, dig, copy, write, manifest } = await applied();
    declare(SEIZED);
    const refused = failure(
      /records.yaml: the trusted manifest reads this file of the change.*db-ci may not/s,
    );
    expect(await run(`apply --yes --as db-ci --policy-from ${copy}`)).toMatchObject(refused);
    write({ "dnsform.yaml": manifest({ recordsFrom: [], records: { ...RECORDS, ...SEIZED } }) });
    expect(await run(`apply --yes --as db-ci --policy-from ${copy}`)).toMatchObject(refused);
    expect(await dig("www")).toEqual(["192.0.2.1"]);
  });

  test("trusts a copy of the whole project, but for what it links to the change", async () => {
    const { run, declare, folder } = await applied();
    const whole = scratch();
    cpSync(folder, whole, { recursive: true });
    const plan = (user) =>
      run(`plan --as ${user} --policy-from ${whole}/dnsform.yaml --previous git:applied`);
    const link = (name) => {
      rmSync(join(whole, name));
      symlinkSync(join(folder, name), join(whole, name));
    };
    declare({ www: owned("192.0.2.9", "web") });
    expect(await plan("web-ci")).toMatchObject({ status: 0, stderr: "" });
    declare(SEIZED);
    link("records.yaml");
    expect(await plan("db-ci")).toMatchObject(failure(/not trusted.*db-ci may not/s));
    link("dnsform.yaml");
    expect(await plan("db-ci")).toMatchObject(failure(/part of both manifests/));
  });

  test("warns where it names the run's own manifest", async () => {
    const { run, folder } = await applied();
    expect(await run(`plan --as db-ci --policy-from ${folder}/dnsform.yaml`)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("can grant itself any right"),
    });
  });

  test("takes a key or certificate from the revision if git holds it, and else from the working tree", async () => {
    const backend = {
      type: "rfc2136",
      server: tlsServer,
      key: { file: "deploy.key" },
      tls: { ca: "ca.pem" },
    };
    const key = readFileSync(bind.keyFile, "utf8");
    const files = { "deploy.key": key, "ca.pem": readFileSync(ours.ca), ".gitignore": "*.key" };
    const { run, write, commit, git } = await applied(backend, files);
    const drift = (revision) => run(`drift --policy-from git:${revision}`);
    write({ "ca.pem": readFileSync(theirs.ca) });
    expect(await run("drift")).toMatchObject(failure(/certificate/));
    expect(await drift("applied")).toMatchObject({ status: 0 });

    git("tag", "held", commit({ ...files, ".gitignore": "" }));
    git("tag", "encrypted", commit({ "deploy.key": "\0GITCRYPT\0" }));
    write({ "deploy.key": key });
    expect(await drift("encrypted")).toMatchObject({ status: 0 });
    write({ "deploy.key": key.replace(bind.key.secret, freshKey("other").secret) });
    expect(await drift("applied")).toMatchObject({ status: 1 });
    expect(await drift("held")).toMatchObject({ status: 0 });
  });
});

describe("--previous", () => {
  test("deletes a set that left the records file, which drift reports until then; a copy gets a warning", async () => {
    const { run, declare, dig, copy, zone } = await applied();
    declare({ old: undefined });
    expect(await run(`apply --yes --previous ${copy}`)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/records.yaml: the previous manifest reads this file as it is now/),
    });
    expect(await run("drift --previous git:applied")).toMatchObject({
      status: 2,
      stdout: expect.stringContaining(`old.${zone}.`),
    });
    expect(await dig("old")).toEqual(["192.0.2.3"]);
    expect(await run("apply --yes --previous git:applied")).toMatchObject({ status: 0, stderr: "" });
    expect(await dig("old")).toEqual([]);
    expect(await run("drift --previous git:applied")).toMatchObject({ status: 0 });
  });

  test("makes the deletions of a commit that was never applied", async () => {
    const { run, declare, dig } = await applied();
    declare({ old: undefined });
    declare({ old: undefined, new: { A: "192.0.2.4" } });
    expect(await run("apply --yes --previous git:applied")).toMatchObject({ status: 0 });
    expect([await dig("old"), await dig("new")]).toEqual([[], ["192.0.2.4"]]);
  });

  test("needs --overwrite for a live set that it did not declare, as a store would", async () => {
    const { run, declare, zone, copy } = await applied();
    await bind.nsupdate(zone, `add ${zone} 3600 TXT verification=abc`);
    declare({ "@": { TXT: "v=spf1 -all" } });
    expect(await run("apply --yes --previous git:applied")).toMatchObject(failure(/--overwrite/));
    const inline = scratch({ "dnsform.yaml": readFileSync(copy), "records.yaml": stringify(RECORDS) });
    expect(await run(`apply --yes --previous ${inline}`)).toMatchObject(failure(/--overwrite/));
    expect(await bind.dig(zone, "TXT")).toEqual(['"verification=abc"']);
    expect(await run("apply --yes --previous git:applied --overwrite")).toMatchObject({ status: 0 });
    expect(await bind.dig(zone, "TXT")).toEqual(['"v=spf1 -all"']);
  });
});

describe("--same-manifest", () => {
  async function planned() {
    const dns = await applied();
    const path = join(scratch(), "plan.json");
    dns.declare({ new: { AAAA: ["2001:db8::1", "2001:db8::2"] } });
    expect(await dns.run(`plan --previous git:applied --out ${path}`)).toMatchObject({ status: 0 });
    return { ...dns, apply: () => dns.run(`apply --plan ${path} --same-manifest`) };
  }

  test("refuses the plan of another change, however small the difference", async () => {
    const { apply, declare, write, manifest, zone } = await planned();
    const serial = await bind.serial(zone);
    const values = ["2001:db8::1", "2001:db8::2"];
    const refused = failure(/made from other declarations.*plan again/s);
    for (const AAAA of [values.slice(1), { values, ttl: 60 }, { values, ownerGroup: "db" }]) {
      declare({ new: { AAAA } });
      expect(await apply()).toMatchObject(refused);
    }
    declare({ new: { AAAA: values } });
    for (const other of [
      manifest({ manage: "all" }),
      manifest({ ignore: [{ name: "lab" }] }),
      manifest({ acl: [{ user: "eve", accessLevel: "Write" }] }),
      manifest({ shared: false }),
      manifest().replace("db-ci", "eve"),
      `${manifest()}policy: { minTtl: 5 }`,
    ]) {
      write({ "dnsform.yaml": other });
      expect(await apply()).toMatchObject(refused);
    }
    expect(await bind.serial(zone)).toBe(serial);
  });

  test("takes the same declarations in other words and files", async () => {
    const { apply, write, manifest, zone } = await planned();
    write({
      "dnsform.yaml": `# Tidied\n${manifest({ manage: "declared", ttl: "1h", records: RECORDS, recordsFrom: ["new.zone"] })}`,
      "new.zone": `NEW AAAA 2001:DB8:0::2\nnew.${zone}. AAAA 2001:db8::1\n`,
    });
    expect(await apply()).toMatchObject({ status: 0 });
    expect(await bind.dig(`new.${zone}`, "AAAA")).toHaveLength(2);
  });

  test("needs a plan", async () => {
    expect(await cli(["apply", "--same-manifest"])).toMatchObject(failure(/add --plan/));
  });
});
