import { project, startRelay, startWorld, succeeded } from "./world";

const numbered = (stem, count) =>
  Array.from({ length: count }, (_, n) => `${stem}${String(n).padStart(3, "0")}`);
// Pages end among the `web-` and the `web-db-` names, and `web-db` and `web` sort after them.
const NAMES = ["*", "web", "web-db", ...numbered("web-", 120), ...numbered("web-db-", 120)];
const REVERSE = "2.0.192.in-addr.arpa";
const ZONES = {
  "paged.test": NAMES.map((name) => `${name} A 192.0.2.1`).join("\n"),
  "limits.test": "old.lab A 192.0.2.1\nsub.lab NS ns.example.test.",
  "dotted.test": "",
  "mapped.test": "v6 AAAA ::ffff:192.0.2.1\nv6 A 192.0.2.1\nstray A 192.0.2.2",
  "late.test": "",
  [REVERSE]: "",
};
const email = "ops@example.com";
const using = (zone, records, rest = {}) => ({ owner: "user", zones: { [zone]: { records, ...rest } } });
const addresses = (names) => Object.fromEntries(names.map((name) => [name, { A: "192.0.2.1" }]));

let world;
const relays = [];
const relay = async (meddle?) => relays[relays.push(await startRelay(world.server.url, meddle)) - 1];
const asOps = (url = world.server.url) => project(url, world.ops);

beforeAll(async () => {
  world = await startWorld("VinylDNS", ZONES, { dottedZones: ["dotted.test."] });
  const zones = Object.fromEntries(Object.keys(ZONES).map((name) => [name, { email, adminGroup: "ops" }]));
  succeeded(await asOps().apply({ owner: "ops", groups: { ops: { email, admins: ["ops"] } }, zones }));
});
afterAll(() => Promise.all([world?.stop(), ...relays.map(({ stop }) => stop())]));

describe("pages that skip sets", () => {
  const counting = (answer) =>
    relay((call, forward) => (call.endsWith("recordsetcount") ? answer : forward()));

  test("are the server's own", async () => {
    const { zone } = (await world.ops.call("GET", "/zones/name/paged.test.")).body;
    const listed = [];
    for (let startFrom = ""; startFrom !== undefined;) {
      const query = startFrom && `?startFrom=${encodeURIComponent(startFrom)}`;
      const { body } = await world.ops.call("GET", `/zones/${zone.id}/recordsets${query}`);
      listed.push(...body.recordSets.map(({ name }) => name));
      startFrom = body.nextId;
    }
    expect(NAMES.filter((name) => !listed.includes(name))).toEqual(["web", "web-db"]);
  });

  test("hide nothing from import, plan or apply", async () => {
    const remote = asOps();
    remote.write(using("paged.test", {}));
    expect(succeeded(await remote.run("import", "paged.test")).match(/192.0.2.1\b/g)).toHaveLength(
      NAMES.length,
    );
    const records = { ...addresses(NAMES), web: { A: "192.0.2.2" }, "*": { A: "192.0.2.3" } };
    succeeded(await remote.apply(using("paged.test", records), "--overwrite"));
    succeeded(await remote.run("plan", "--detailed-exitcode"));
    expect(await world.bind.dig("web.paged.test", "A")).toEqual(["192.0.2.2"]);
    expect(await world.bind.dig("any.paged.test", "A")).toEqual(["192.0.2.3"]);
  });

  test("are made up for on a server that is too old to count", async () => {
    const remote = asOps((await counting({ status: 404 })).url);
    remote.write(using("paged.test", {}));
    expect(succeeded(await remote.run("import", "paged.test"))).toMatch(/ web-db:/);
  });

  test("are an error if the count is still not met", async () => {
    const short = await counting({ status: 200, body: '{"count":999}' });
    const { stderr } = await asOps(short.url).apply(using("paged.test", addresses(["new"])));
    expect(stderr).toContain(`counts 999 record sets in paged.test., but lists only ${NAMES.length + 3}`);
    expect(short.writes()).toEqual([]);
  });
});

describe("the plan refuses what the server would", () => {
  const beside = (records) => using("limits.test", { a: { TXT: "a" }, ...records });
  test.each([
    [beside({ x: { CAA: '0 issue "ca.example"' } }), /x.limits.test. CAA .* has no CAA records/],
    [beside({ x: { A: { ttl: 5, values: "192.0.2.1" } } }), /no TTL under 30/],
    [beside({ x: { NAPTR: '1 1 "u" "E2U+sip" "!a!b!" .' } }), /only the flags U, S, A and P/],
    [beside({ x: { NAPTR: '1 1 "U" "E2U+sip" "!a!b!i" .' } }), /begin and end with !/],
    [beside({ x: { AAAA: "::ffff:192.0.2.1" } }), /IPv4-mapped/],
    [beside({ x: { TXT: "é".repeat(40) } }), /cuts text every 255 characters/],
    [beside({ x: { TXT: `say "${"k".repeat(300)}"` } }), /cuts text every 255 characters/],
    [beside({ x: { TXT: '"one" "two"' } }), /no fields for one of its values/],
    [beside({ x: { TXT: '""' } }), /empty text/],
    [
      beside({ x: { NS: "ns.example.test.", DS: `1 1 2 ${"ab".repeat(32)}` } }),
      /does not know the algorithm 1/,
    ],
    [beside({ "db.lab": { A: "192.0.2.1" } }), /db.lab.limits.test. A .* several labels/],
    [beside({ "*.lab": { CNAME: "a" } }), /several labels/],
    [beside({ "sub.lab": { NS: "other.example.test." } }), /takes no NS with several labels/],
    [using(REVERSE, { 1: { MX: "1 mail.example.test." } }), /takes no MX in a reverse zone/],
    [using("limits.test", {}, { acl: [{ accessLevel: "Read" }] }), /for everyone/],
  ])("%#: and writes nothing", async (manifest, refusal) => {
    const watched = await relay();
    expect((await asOps(watched.url).apply(manifest, "--overwrite")).stderr).toMatch(refusal);
    expect(watched.writes()).toEqual([]);
  });

  test("but not a dotted name that exists, or that the policy says is allowed", async () => {
    succeeded(await asOps().apply(using("limits.test", { "old.lab": { A: "192.0.2.2" } }), "--overwrite"));
    succeeded(
      await asOps().apply({ ...using("dotted.test", addresses(["db.lab"])), policy: { dottedNames: true } }),
    );
    expect(await world.bind.dig("old.lab.limits.test", "A")).toEqual(["192.0.2.2"]);
    expect(await world.bind.dig("db.lab.dotted.test", "A")).toEqual(["192.0.2.1"]);
  });
});

describe("a set whose data cannot be read", () => {
  const named = /v6.mapped.test. AAAA is left alone/g;

  test("gets one warning, and the rest of its zone is managed", async () => {
    const remote = asOps();
    const records = { ns1: { A: "192.0.2.53" }, ...addresses(["v6", "www"]) };
    const applied = await remote.apply(using("mapped.test", records, { manage: "all" }));
    expect((succeeded(applied) + applied.stderr).match(named)).toHaveLength(1);
    expect(await world.bind.dig("v6.mapped.test", "AAAA")).toEqual(["::ffff:192.0.2.1"]);
    expect(await world.bind.dig("stray.mapped.test", "A")).toEqual([]);

    const imported = await remote.run("import", "mapped.test");
    expect([succeeded(imported), imported.stderr.match(named).length]).toEqual([
      expect.stringContaining("www"),
      1,
    ]);
    expect(succeeded(await remote.run("history", "--zone", "mapped.test"))).toContain("v6.mapped.test");
  });

  test("cannot be declared", async () => {
    const watched = await relay();
    const { status, stderr } = await asOps(watched.url).apply(
      using("mapped.test", { v6: { AAAA: "2001:db8::1" } }),
    );
    expect([status, stderr, watched.writes()]).toEqual([1, expect.stringMatching(named), []]);
  });
});

describe("a batch that ends before its sets are stored", () => {
  test("is not undone", async () => {
    const watched = await relay();
    succeeded(await asOps(watched.url).apply(using("late.test", addresses(["a", "b"]))));
    expect(watched.writes()).toEqual(["POST /zones/batchrecordchanges?allowManualReview=false"]);
    expect(await world.bind.dig("a.late.test", "A")).toEqual(["192.0.2.1"]);
  });

  test("is undone in full if a part of it fails", async () => {
    await world.bind.nsupdate("late.test", "add unsynced.late.test 60 A 192.0.2.9");
    const before = await world.bind.axfr("late.test");
    // Too many to ask for by name, so that each stale list hides them all.
    const { stderr } = await asOps().apply(using("late.test", addresses([...numbered("n", 60), "unsynced"])));
    expect(stderr).toMatch(/unsynced.late.test.: This record set is out of sync/);
    expect(await world.bind.axfr("late.test")).toEqual(before);
  });
});
