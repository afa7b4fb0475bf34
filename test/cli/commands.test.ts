import { copyFileSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { defaultOwner } from "../../provider/doors/cli/owner";
import { cli, cliProcess } from "../support/cli";
import { scratch, writeFiles } from "../support/scratch";
import { project } from "./project";

const ESCAPE = "\u001b";
const zoneOf = (records, rest = {}) => ({ zones: { "example.test": { records, ...rest } } });
const WWW = zoneOf({ www: { A: "192.0.2.1" } });
const zoneFile = ({ folder }) => join(folder, "zones/example.test.zone");

describe("the command line", () => {
  test("prints its version", async () => {
    expect(await cli(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  });

  test.each([
    [[], "Usage:"],
    [["plna"], "Did you mean plan?"],
    [["plan", "--format", "xml"], "text, json"],
    [["plan", "other.yaml"], "too many arguments"],
    [["plan", "-f", "a", "-f", "b"], "once"],
    [["plan", "--store", ""], "Give a path"],
    [["plan", "-f", "/nowhere/m.yaml"], "/nowhere/m.yaml: there is no such file"],
  ])("refuses %j", async (args, message) => {
    expect(await cli(args)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("validate", () => {
  test("counts what is declared, and warns on standard error", async () => {
    const { run, file } = project(zoneOf({ "@": { TXT: "v=spf1 –all" } }));
    expect(await run("validate")).toEqual({
      status: 0,
      stdout: `${file} is valid: 1 zone, 1 record set.\n`,
      stderr: expect.stringMatching(/^warning: .*:5:9: the SPF policy/),
    });
  });

  test("shows a no-break space for what it is", async () => {
    const { run } = project(zoneOf({ "@": { MX: "10\u00a0mail" } }));
    expect((await run("validate")).stderr).toContain("10\\u{a0}mail");
  });

  test("gives its errors as JSON too", async () => {
    const { run, file } = project(zoneOf({ "@": { CNAME: "a" } }));
    const { status, stdout } = await run("validate --format json");
    expect(status).toBe(1);
    expect(JSON.parse(stdout).errors).toMatchObject([
      { code: "CnameAtZoneApexError", place: { file, line: 5 } },
    ]);
  });
});

describe("plan", () => {
  test("writes nothing, and exits 2 only when asked to", async () => {
    const { run, folder } = project(WWW);
    expect((await run("plan")).status).toBe(0);
    expect((await run("plan --detailed-exitcode")).status).toBe(2);
    expect(["zones", ".dnsform"].filter((name) => existsSync(join(folder, name)))).toEqual([]);
  });

  test("is an aligned, sorted diff", async () => {
    const { run, apply, declare } = project({});
    const before = { www: { A: ["192.0.2.1", "192.0.2.2"] }, api: { A: "192.0.2.9" }, mail: { TXT: "a" } };
    await apply({ zones: { ...zoneOf(before).zones, "old.test": null } });
    const after = {
      www: { A: ["192.0.2.1", "192.0.2.3"] },
      api: { CNAME: "www" },
      mail: { TXT: { ttl: 60, values: "a" } },
    };
    declare({
      groups: { web: { admins: ["ci"] } },
      ...zoneOf(after, { acl: [{ group: "web", accessLevel: "Read" }] }),
    });
    expect((await run("plan")).stdout).toBe(`Groups
  + group web  members: [ci]  admins: [ci]

example.test. on files
  + ACL rule for group web  accessLevel: Read
  - api.example.test.   A            3600    192.0.2.9
  + api.example.test.   CNAME        3600    www.example.test.
  ~ mail.example.test.  TXT    3600 -> 60    "a"
  ~ www.example.test.   A            3600  - 192.0.2.2
                                           + 192.0.2.3
                                             192.0.2.1

old.test. on files
  - zone  (abandoned: DNS keeps its records)

Plan: 3 to create, 2 to update, 1 to delete, 1 zone to abandon.
`);
  });

  test("as JSON has each change with both its sides", async () => {
    const { run, apply, declare } = project(WWW);
    await apply();
    expect(JSON.parse((await run("plan --format json")).stdout)).toEqual({
      version: 1,
      changes: [],
      warnings: [],
    });
    declare(zoneOf({ www: { TXT: "café" } }));
    const set = { kind: "recordSet", zone: "example.test.", backend: "files", name: "www.example.test." };
    expect(JSON.parse((await run("plan --format json")).stdout).changes).toEqual([
      { ...set, action: "delete", type: "A", before: { ttl: 3600, values: ["192.0.2.1"] }, after: null },
      { ...set, action: "create", type: "TXT", before: null, after: { ttl: 3600, values: ["café"] } },
    ]);
  });

  test("is coloured only on a terminal, and not under NO_COLOR", async () => {
    const { run } = project(WWW);
    expect((await run("plan", { typed: "" })).stdout).toContain(`${ESCAPE}[32m+`);
    expect((await run("plan", { typed: "", env: { NO_COLOR: "1" } })).stdout).not.toContain(ESCAPE);
    expect((await run("plan")).stdout).not.toContain(ESCAPE);
  });

  test("lets no control character through, in a plan or an error", async () => {
    const text = `a${ESCAPE}[2J\u009b\u202e\rb`;
    const { run, declare } = project({
      groups: { [text]: { admins: [text] } },
      ...zoneOf({ a: { TXT: text } }),
    });
    const results = [await run("plan"), await run("plan --format json"), await run(`plan --${text}`)];
    expect(JSON.parse(results[1].stdout).changes[0].after.name).toBe(text);
    declare(zoneOf({ [text]: { A: text } }));
    results.push(await run("plan"));
    expect(results.map(({ status }) => status)).toEqual([0, 0, 1, 1]);
    for (const { stdout, stderr } of results)
      expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{C}/u);
  });

  test("keeps to --zone", async () => {
    const { run, changes } = project({ zones: { ...WWW.zones, other: { name: "other.test" } } });
    for (const zone of ["other", "OTHER.test."]) {
      expect(new Set((await changes(`plan --zone ${zone}`)).map(({ zone }) => zone))).toEqual(
        new Set(["other.test."]),
      );
    }
    expect((await run("plan --zone exampel.test")).stderr).toContain('did you mean "example.test"?');
  });
});

describe("apply", () => {
  test.each([
    [undefined, 1, "pass --yes"],
    ["n\n", 1, "not approved"],
    ["", 1, "not approved"],
    ["Yes\n", 0, "Apply these changes?"],
  ])("on the answer %j exits %i", async (typed, status, message) => {
    const dns = project(WWW);
    expect(await dns.run("apply", { typed })).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(zoneFile(dns))).toBe(status === 0);
  });

  test("records ownership of what is already right, without asking", async () => {
    const dns = project(WWW);
    await dns.apply();
    writeFiles(dns.folder, {
      "zones/example.test.zone": `${readFileSync(zoneFile(dns))}b 3600 IN A 192.0.2.2\n`,
    });
    dns.declare(zoneOf({ www: { A: "192.0.2.1" }, b: { A: "192.0.2.2" } }));
    expect(await dns.run("apply")).toEqual({ status: 0, stdout: "No changes.\n", stderr: "" });
    dns.declare(WWW);
    expect(await dns.changes()).toMatchObject([{ action: "delete", name: "b.example.test." }]);
  });

  test("takes over other data only with --overwrite", async () => {
    const dns = project(WWW);
    await dns.apply();
    writeFiles(dns.folder, {
      "zones/example.test.zone": `${readFileSync(zoneFile(dns))}b 3600 IN A 192.0.2.2\n`,
    });
    dns.declare(zoneOf({ b: { A: "192.0.2.3" } }));
    expect(await dns.run("apply --yes")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("(takeover)"),
      stderr: expect.stringMatching(/^error: .*:5:9: .*\n.*--overwrite/),
    });
    expect(readFileSync(zoneFile(dns), "utf8")).toContain("192.0.2.2");
    expect((await dns.run("apply --yes --overwrite")).status).toBe(0);
    expect(readFileSync(zoneFile(dns), "utf8")).toContain("192.0.2.3");
  });

  test("on an empty store is no difference, and removes what --previous declared", async () => {
    const dns = project({ groups: { web: { admins: ["ci"] } }, ...WWW });
    await dns.apply();
    rmSync(join(dns.folder, ".dnsform"), { recursive: true });
    expect(await dns.run("plan --detailed-exitcode")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("--previous"),
    });
    expect(await dns.changes("drift")).toEqual([]);
    copyFileSync(dns.file, `${dns.file}.old`);
    dns.declare(zoneOf({}));
    expect((await dns.run(`apply --yes --allow-mass-delete --previous ${dns.file}.old`)).status).toBe(0);
    expect(readFileSync(zoneFile(dns), "utf8")).not.toContain("192.0.2.1");
  });

  test("keeps its store where --store or else DNSFORM_STORE says", async () => {
    const { run, folder } = project(WWW);
    const env = { DNSFORM_STORE: join(folder, "env.db") };
    const stores = () => ["env.db", "flag.db", ".dnsform"].filter((name) => existsSync(join(folder, name)));
    await run(`apply --yes --store ${folder}/flag.db`, { env });
    expect(stores()).toEqual(["flag.db"]);
    await run("apply --yes", { env });
    expect(stores()).toEqual(["env.db", "flag.db"]);
  });
});

test("a manifest's default owner is its path from the store, through links too", () => {
  const folder = scratch({ "a/dnsform.yaml": "" });
  symlinkSync(join(folder, "a"), join(folder, "link"));
  const owner = (manifest, store) => defaultOwner(join(folder, manifest), join(folder, store));
  expect(owner("a/dnsform.yaml", "a/.dnsform/store.db")).toBe("dnsform.yaml");
  expect(owner("link/dnsform.yaml", "a/.dnsform/store.db")).toBe("dnsform.yaml");
  expect(owner("a/dnsform.yaml", "shared.db")).toBe("a/dnsform.yaml");
  expect(owner("link", "a/.dnsform/store.db")).toBe(".");
});

test("the built command finds dnsform.yaml, and outlives a reader that leaves", async () => {
  const records = Object.fromEntries(Array.from({ length: 3000 }, (_, n) => [`h${n}`, { A: "192.0.2.1" }]));
  const { folder: cwd } = project(zoneOf(records));
  expect(await cliProcess(["drift"], { cwd, closeStdout: true })).toMatchObject({ status: 2, stderr: "" });
  expect(await cliProcess(["apply", "--yes"], { cwd, closeStdout: true })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await cliProcess(["drift"], { cwd })).toEqual({
    status: 0,
    stdout: "No drift in 1 zone.\n",
    stderr: "",
  });
});
