import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { openZone } from "../../provider/backends/open-zone";
import zonefile, { locateZonefile } from "../../provider/backends/zonefile";
import { zoneFileName } from "../../provider/backends/zonefile/file-name";
import { withFileLock } from "../../provider/backends/zonefile/lock";
import { publishDraft, writeDraft } from "../../provider/backends/zonefile/replace";
import { parseName } from "../../provider/dns/name";
import { parseRdata } from "../../provider/dns/rdata";
import { sortRdata } from "../../provider/dns/record-set";
import { scratch } from "../support/scratch";
import { APEX, bindLines, checkZone, linesOf } from "../support/zone-files";

const ZONE = parseName("example.test");
const FILE = "zones/example.test.zone";
const LOCK = "zones/.example.test.zone.lock";
const WWW = "www 60 A 192.0.2.1\n";

function set(name, type, values, ttl = 60) {
  const rdata = [values].flat().map((value) => parseRdata(type, value, (text) => parseName(text, ZONE)));
  return { name: parseName(name, ZONE), type, ttl, rdata: sortRdata(rdata) };
}
const change = (before, after) => ({
  name: (before ?? after).name,
  type: (before ?? after).type,
  before,
  after,
});
const create = (...parts) => change(null, set(...parts));
const www = set("www", "A", "192.0.2.1");
const addition = create("new", "TXT", "x");

function setUp(text?, { files = {}, rewrite = false } = {}) {
  const folder = scratch(text === undefined ? files : { [FILE]: text, ...files });
  const host = zonefile.connect({ type: "zonefile", directory: "zones", rewrite }, { directory: folder });
  const open = (zone = ZONE) => openZone(zonefile, host, zone, false);
  const path = join(folder, FILE);
  return { folder, path, open, backend: open(), text: () => fs.readFileSync(path, "utf8") };
}
const soaIn = (path) => bindLines(path).find((line) => line.includes(" SOA "));
const failure = (outcome, code) => ({ outcome, problems: [{ code }] });

describe("a journal", () => {
  test.each([
    ["the file", FILE],
    ["the file behind a link", "db.example"],
  ])("beside %s stops the plan and the write, also with rewrite", async (_where, file) => {
    const { backend, folder, path, text } = setUp(undefined, {
      files: { [file]: APEX, [`${file}.jnl`]: "", "zones/other": "" },
      rewrite: true,
    });
    if (file !== FILE) fs.symlinkSync(join(folder, file), path);
    expect(backend.refusals([addition], await backend.readZone())).toMatchObject([
      { code: "ZoneFileHasJournal" },
    ]);
    await expect(backend.apply([addition])).rejects.toMatchObject(
      failure("notApplied", "ZoneFileHasJournal"),
    );
    expect(text()).toBe(APEX);
  });
});

describe("a missing file", () => {
  test("reads as empty, and reading creates nothing", async () => {
    const { backend, folder } = setUp();
    expect((await backend.readZone()).size).toBe(0);
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test("is created by an empty write, once", async () => {
    const { backend, path, text } = setUp();
    await backend.apply([]);
    expect(checkZone(path)).toContain("loaded serial 1\n");
    const created = text();
    await backend.apply([]);
    expect(text()).toBe(created);
  });

  test.each([
    ["the first write", []],
    ["a write after an empty one", [[]]],
    ["a write after other records", [[addition]]],
  ])("takes a declared SOA and NS in %s", async (_, earlier) => {
    const { backend, path } = setUp();
    for (const changes of earlier) await backend.apply(changes);
    const ns = create("@", "NS", ["a.test.", "b.test."]);
    expect((await backend.readZone()).has(ns)).toBe(false);
    await backend.apply([ns]);
    expect(soaIn(path)).toContain("SOA a.test. hostmaster.example.test.");
    await backend.apply([create("@", "SOA", "b.test. me 9 1 2 3 4")]);
    expect(soaIn(path)).toBe(`example.test. 60 SOA b.test. me.example.test. ${earlier.length + 2} 1 2 3 4`);
    expect(linesOf(await backend.readZone())).toEqual(bindLines(path));
    expect(fs.readFileSync(path, "utf8")).not.toMatch(/invalid|placeholder/);
  });

  test("starts at the declared serial, and that SOA is then guarded like any set", async () => {
    const { backend, path } = setUp();
    await backend.apply([create("@", "SOA", "a.test. me 2026010100 1 2 3 4")]);
    expect(checkZone(path)).toContain("serial 2026010100");
    await expect(backend.apply([create("@", "SOA", "b.test. me 1 1 2 3 4")])).rejects.toMatchObject(
      failure("conflict", "Conflict"),
    );
  });

  test("shows the placeholder's server once somebody declares it", async () => {
    const { backend } = setUp();
    const ns = set("@", "NS", "ns.dnsform.invalid.", 3600);
    await backend.apply([change(null, ns)]);
    expect((await backend.readZone()).get(ns)).toEqual(ns);
  });

  test.each([
    ["64/26.2.0.192.in-addr.arpa", "64%2F26.2.0.192.in-addr.arpa.zone"],
    ["café.example.test", "xn--caf-dma.example.test.zone"],
    ["\\.\\./a%2f.test", "%5C.%5C.%2Fa%252f.test.zone"],
    [`${"a".repeat(62)}.`.repeat(4), expect.stringMatching(/^[a.]+\+[0-9a-f]{32}\.zone$/)],
  ])("for %s gets a safe name and loads", async (name, fileName) => {
    const { open, folder } = setUp();
    const zone = parseName(name);
    await open(zone).apply([]);
    expect(fs.readdirSync(join(folder, "zones"))).toEqual([fileName]);
    expect(checkZone(join(folder, "zones", zoneFileName(zone)), zone)).toContain("OK");
  });
});

describe("is never an empty zone", () => {
  test.each([
    ["an empty file", ""],
    ["a file of comments", "; nothing\n"],
    ["a file without an SOA", WWW],
    ["another zone's file", `$ORIGIN other.test.\n${APEX}`],
    ["a cut-off file", `${APEX}www 60 A 192.0`],
  ])("%s", async (_, contents) => {
    const { backend, text } = setUp(contents, { rewrite: true });
    await expect(backend.readZone()).rejects.toThrow(FILE);
    await expect(backend.apply([])).rejects.toMatchObject({ outcome: "notApplied" });
    await expect(backend.apply([addition])).rejects.toMatchObject({ outcome: "notApplied" });
    expect(text()).toBe(contents);
  });

  test("a folder in the file's place", async () => {
    await expect(setUp(undefined, { files: { [`${FILE}/x`]: "" } }).backend.readZone()).rejects.toThrow(
      "a folder",
    );
  });

  test.each([FILE, "zones"])("a dangling link at %s", async (link) => {
    const { backend, folder } = setUp(undefined, { files: link === FILE ? { "zones/x": "" } : {} });
    fs.symlinkSync("unmounted", join(folder, link));
    await expect(backend.readZone()).rejects.toThrow("points at nothing");
  });
});

describe("a write", () => {
  test("changes what was asked, raises the serial, and keeps all else", async () => {
    const kept = 'x 5 TYPE65290 \\# 2 beef\ncafé 5 TXT "a" "b"\nns.other.test. 5 A 192.0.2.9\n';
    const { backend, path, text } = setUp(`${APEX}${WWW}${kept}`);
    const before = bindLines(path);
    await backend.apply([change(www, null), create("www", "CNAME", "web")]);
    const expected = before.map((line) =>
      line.replace(" 7 ", " 8 ").replace("A 192.0.2.1", "CNAME web.example.test."),
    );
    expect(bindLines(path)).toEqual(expected);
    expect(text()).toMatch(/^ns\.other\.test\. +5 IN A +192\.0\.2\.9$/m);
    await backend.apply([addition]);
    expect(soaIn(path)).toContain(" 9 ");
  });

  test("wraps the serial past zero", async () => {
    const { backend, path } = setUp(APEX.replace(" 7 ", " 4294967295 "));
    await backend.apply([addition]);
    expect(checkZone(path)).toContain("loaded serial 1\n");
  });

  test("edits the SOA although its serial has moved on", async () => {
    const { backend, path } = setUp(APEX);
    const soa = (await backend.readZone()).get({ name: ZONE, type: "SOA" });
    await backend.apply([addition]);
    await backend.apply([change(soa, set("@", "SOA", "a.test. me 8 1 1 1 1"))]);
    expect(soaIn(path)).toContain("me.example.test. 9 1 1 1 1");
  });

  test.each([
    ["other data", WWW.replace(".1", ".3"), www],
    ["another TTL", WWW.replace("60", "61"), www],
    ["a deleted set", "", www],
    ["a created set", WWW, null],
  ])("is a conflict on finding %s", async (_, line, before) => {
    const { backend, path, text } = setUp(APEX + WWW);
    await backend.readZone();
    fs.writeFileSync(path, APEX + line);
    await expect(
      backend.apply([addition, change(before, set("www", "A", "192.0.2.2"))]),
    ).rejects.toMatchObject(failure("conflict", "Conflict"));
    expect(text()).toBe(APEX + line);
  });

  test("replaces the file behind a link, keeps its mode, and leaves nothing else", async () => {
    const { backend, path, folder } = setUp(undefined, { files: { "real/db": APEX, "zones/x": "" } });
    const real = join(folder, "real/db");
    fs.chmodSync(real, 0o640);
    fs.symlinkSync(real, path);
    const { ino } = fs.statSync(real);
    await backend.apply([addition]);
    expect(fs.lstatSync(path).isSymbolicLink()).toBe(true);
    expect(fs.statSync(real).mode & 0o777).toBe(0o640);
    expect(fs.statSync(real).ino).not.toBe(ino);
    expect(fs.readdirSync(join(folder, "real"))).toEqual(["db"]);
  });

  test("that the file system refuses is not applied", async () => {
    const { backend, text } = setUp(APEX, { files: { [LOCK]: "a file in the lock's way" } });
    await expect(backend.apply([addition])).rejects.toMatchObject(failure("notApplied", "UnwritableFile"));
    expect(text()).toBe(APEX);
  });
});

describe("refuses", () => {
  const withNs = `${APEX}@ 300 NS www\n${WWW}`;
  const ns = set("@", "NS", "ns.other.test.", 300);
  const signature = "@ 300 RRSIG SOA 13 2 300 20300101000000 20200101000000 1 example.test. AAAA\n";
  const files = { "zones/part": WWW };
  const handWritten = ["; why\n", "$INCLUDE part\n", "$GENERATE 1-2 a$ 5 TXT x\n"];

  test.each([
    ...handWritten.map((line) => ["RewriteWouldLoseText", APEX + line, addition, false]),
    ["SignedZoneFile", APEX + signature, addition, true],
    ["SignedZoneFile", `${APEX}@ 5 NSEC @ NS SOA\n`, addition, true],
    ["CnameConflict", APEX + WWW, create("www", "CNAME", "web"), true],
    ["ApexSetRequired", APEX, change(ns, null), true],
    ["OutsideZone", APEX, create("other.test.", "TXT", "x"), true],
    ["NameServerWithoutAddress", APEX, change(ns, set("@", "NS", "ns1")), true],
    ["NameServerWithoutAddress", withNs, change(www, null), true],
  ])("with %s (%#)", async (code, contents, refused, rewrite) => {
    const { backend, text } = setUp(contents, { files, rewrite });
    const live = await backend.readZone();
    expect(backend.refusals([], live)).toEqual([]);
    expect(backend.refusals([refused], live)).toMatchObject([{ code }]);
    await expect(backend.apply([refused])).rejects.toMatchObject(failure("notApplied", code));
    expect(text()).toBe(contents);
  });

  test("to lose a comment added to its own file", async () => {
    const { backend, path } = setUp();
    await backend.apply([]);
    fs.appendFileSync(path, "; mine\n");
    await expect(backend.apply([addition])).rejects.toThrow(/example\.test\.zone:6:.*comments/);
  });

  test("nothing once told to rewrite, and keeps every record", async () => {
    const { backend, path } = setUp(APEX + handWritten.join(""), { files, rewrite: true });
    const before = bindLines(path).map((line) => line.replace(" 7 ", " 8 "));
    await backend.apply([addition]);
    expect(bindLines(path)).toEqual([...before, 'new.example.test. 60 TXT "x"'].sort());
  });

  test.each([
    ["its own record", create("ns.lab", "AAAA", "::1")],
    ["a wildcard", create("*", "A", "192.0.2.1")],
    ["a delegation", create("lab", "NS", "a.test.")],
  ])("no name server that has an address from %s", async (_, address) => {
    const { backend, path } = setUp(APEX);
    await backend.apply([address, change(ns, set("@", "NS", "ns.lab"))]);
    expect(checkZone(path)).toContain("OK");
  });
});

describe("reads", () => {
  test("parse unchanged bytes once, and a written file afresh", async () => {
    const { backend } = setUp(APEX + WWW);
    const first = (await backend.readZone()).get(www);
    expect((await backend.readSets([www])).get(www)).toBe(first);
    await backend.apply([addition]);
    expect((await backend.readSets([www])).get(www)).not.toBe(first);
  });

  test("see a change to an included file", async () => {
    const { backend, folder } = setUp(`${APEX}$INCLUDE part\n`, { files: { "zones/part": "" } });
    await backend.readZone();
    fs.writeFileSync(join(folder, "zones/part"), WWW);
    expect((await backend.readSets([www])).get(www)).toEqual(www);
  });

  test("give maps that a caller may change", async () => {
    const { backend, path } = setUp(APEX + WWW);
    (await backend.readZone()).delete(www);
    await backend.apply([addition]);
    expect(bindLines(path)).toContain("www.example.test. 60 A 192.0.2.1");
  });
});

describe("the lock", () => {
  /** Runs `script` in another process, which has `withFileLock`, `fs` and `path`. */
  function otherRun(path, script) {
    const prelude = `const { withFileLock } = require("./provider/backends/zonefile/lock"), path = process.argv[1];`;
    const flags = ["-r", "ts-node/register/transpile-only", "-e", prelude + script, path];
    return spawn(process.execPath, flags, {
      cwd: join(__dirname, "../.."),
      stdio: ["pipe", "pipe", "inherit"],
    });
  }
  const HOLD = `fs.writeSync(1, "held"); fs.readSync(0, Buffer.alloc(1));`;

  test("makes a write wait for another process, and see what that wrote", async () => {
    const { backend, path } = setUp(APEX);
    const write = `fs.writeFileSync(draft, ${JSON.stringify(APEX + WWW)}); fs.renameSync(draft, path);`;
    const other = otherRun(path, `withFileLock(path, (draft) => { ${HOLD} ${write} })`);
    await once(other.stdout, "data");
    const waiting = backend.apply([addition]);
    other.stdin.end("!");
    await Promise.all([waiting, once(other, "exit")]);
    expect(bindLines(path)).toEqual(
      expect.arrayContaining(['new.example.test. 60 TXT "x"', "www.example.test. 60 A 192.0.2.1"]),
    );
  });

  test("frees itself when its holder is killed", async () => {
    const { backend, path, folder } = setUp(APEX);
    const other = otherRun(path, `withFileLock(path, () => { ${HOLD} })`);
    await once(other.stdout, "data");
    other.kill("SIGKILL");
    await once(other, "exit");
    expect(fs.existsSync(join(folder, LOCK))).toBe(true);
    await backend.apply([addition]);
    expect(fs.readdirSync(join(folder, "zones"))).toEqual(["example.test.zone"]);
  });

  test("frees itself when another machine has left it idle", async () => {
    const draft = `${LOCK}/1@elsewhere@x`;
    const { backend, folder } = setUp(APEX, { files: { [draft]: "" } });
    fs.utimesSync(join(folder, draft), 0, 0);
    await backend.apply([addition]);
    expect(fs.existsSync(join(folder, LOCK))).toBe(false);
  });

  test("once taken away, stops its slow holder from writing", async () => {
    const { path, text } = setUp(APEX);
    const slow = withFileLock(path, (draft) => {
      writeDraft(draft, path, [WWW]);
      fs.unlinkSync(draft);
      publishDraft(draft, path);
    });
    await expect(slow).rejects.toThrow("ENOENT");
    expect(text()).toBe(APEX);
  });

  test("loses none of many writes to a new file", async () => {
    const { open, path } = setUp();
    await Promise.all(Array.from({ length: 10 }, (_, n) => open().apply([create(`h${n}`, "TXT", "x")])));
    expect(bindLines(path)).toHaveLength(12);
  });
});

test("two spellings of a folder are one location", () => {
  const locate = (directory, base) => locateZonefile({ type: "zonefile", directory }, base);
  expect(locate("../zones/", "/project/dns")).toEqual(locate("zones", "/project"));
});

test("the root zone's file is not that of a zone named root", () => {
  expect([".", "root"].map((name) => zoneFileName(parseName(name)))).toEqual(["@.zone", "root.zone"]);
});
