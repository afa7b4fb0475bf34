import fc from "fast-check";
import { compose, messageLimit } from "../../provider/backends/rfc2136/compose";
import { encodeRequest } from "../../provider/dns/message";
import { MAX_TSIG_BYTES } from "../../provider/dns/tsig";
import { updateRequest } from "../../provider/dns/update";
import { packWrites } from "../../provider/planner/pack-writes";
import { startBind } from "../support/bind";
import { startFaultProxy } from "../support/fault-proxy";
import { poll } from "../support/poll";
import { failureOf, zoneFixture } from "../support/rfc2136";

const { zone, ref, set, change, open } = zoneFixture("example.test");
let bind, proxy, config, backend;

beforeAll(async () => {
  const records = "api A 192.0.2.2\nbusy A 192.0.2.2";
  const access = "allow-update { key deploy; }; allow-transfer { key deploy; };";
  bind = await startBind({
    zones: {
      "example.test": records,
      "signed.test": { records, signed: true },
      "inline.test": { records, signed: true, config: `${access} inline-signing yes;` },
      "closed.test": { config: "allow-transfer { key deploy; };" },
    },
  });
  proxy = await startFaultProxy(bind);
  config = { ...bind.backend, server: proxy.server };
});
beforeEach(() => {
  proxy.reset();
  backend = open(config);
});
afterAll(() => Promise.all([proxy.stop(), bind.stop()]));

const at = async (name) =>
  (await bind.axfr("example.test")).filter((line) => line.startsWith(`${ref(name, "A").name} `));
const soa = (serial, refresh) => `ns1 hostmaster ${serial} ${refresh} 900 1209600 300`;

test("a set is created, edited, given a new TTL and deleted, each in one message", async () => {
  const steps = [
    [set("www", "A", ["192.0.2.1", "192.0.2.2"]), ["3600 A 192.0.2.1", "3600 A 192.0.2.2"]],
    [set("www", "A", "192.0.2.2"), ["3600 A 192.0.2.2"]],
    [set("www", "A", "192.0.2.2", 60), ["60 A 192.0.2.2"]],
    [null, []],
  ];
  let before = null;
  for (const [after, lines] of steps) {
    await backend.apply([change(before, after)]);
    expect(await at("www")).toEqual(lines.map((line) => `www.example.test. ${line}`));
    before = after;
  }
  expect(proxy.counts).toMatchObject({ update: 4, connection: 1, query: 0, transfer: 0 });
});

describe.each(["example.test", "signed.test", "inline.test"])("in %s", (name) => {
  const { ref, set, change, open } = zoneFixture(name);
  beforeAll(
    () => name === "example.test" || poll(async () => (await bind.dig(`busy.${name}`, "NSEC")).length > 0),
  );

  test("an A becomes a CNAME, is edited, and becomes an A again", async () => {
    const backend = open(config);
    const [a, cname] = [set("api", "A", "192.0.2.2"), set("api", "CNAME", "ns1")];
    const [moved, brief] = [set("api", "CNAME", "busy"), set("api", "CNAME", "busy", 60)];
    for (const batch of [
      [change(a, null), change(null, cname)],
      [change(cname, moved)],
      [change(moved, brief)],
      [change(brief, null), change(null, a)],
    ]) {
      await backend.apply(batch);
      expect([...(await backend.readSets(batch))]).toEqual([batch.at(-1).after]);
    }
    expect(await bind.dig(`api.${name}`, "A")).toEqual(["192.0.2.2"]);
    expect(proxy.counts.update).toBe(4);
  });

  test("a swap beside a set that was not read is a conflict, and loses nothing", async () => {
    await bind.nsupdate(name, `add busy.${name} 60 TXT theirs`);
    await poll(async () => (await bind.dig(`busy.${name}`, "TXT")).length > 0);
    const swap = [change(set("busy", "A", "192.0.2.2"), null), change(null, set("busy", "CNAME", "ns1"))];
    expect(await failureOf(open(config).apply(swap))).toMatchObject({
      outcome: "conflict",
      message: expect.stringContaining(`busy.${name}. TXT`),
    });
    expect(await bind.dig(`busy.${name}`, "A")).toEqual(["192.0.2.2"]);
  });

  test("an SOA edit goes through although the serial keeps moving", async () => {
    const backend = open(config);
    proxy.faults.beforeUpdate = (count) =>
      count === 1 && bind.nsupdate(name, `add bump.${name} 60 A 192.0.2.1`);
    await backend.apply([change(set("@", "SOA", soa(1, 7200)), set("@", "SOA", soa(2, 600)))]);
    await backend.readSets([ref("@", "SOA")]);
    expect((await bind.dig(name, "SOA"))[0]).toContain(" 600 900 ");

    const stale = change(set("@", "SOA", soa(1, 7200)), set("@", "SOA", soa(2, 1200)));
    expect((await failureOf(backend.apply([stale]))).outcome).toBe("conflict");
  });
});

test("the apex NS set is replaced, in part and whole, and given a new TTL", async () => {
  let before = set("@", "NS", "ns1");
  for (const [servers, ttl] of [
    [["a.invalid.", "b.invalid."], 3600],
    [["b.invalid.", "c.invalid."], 3600],
    [["b.invalid.", "c.invalid."], 60],
    [["c.invalid."], 120],
  ]) {
    const after = set("@", "NS", servers, ttl);
    await backend.apply([change(before, after)]);
    expect(await at("@")).toEqual(servers.map((server) => `example.test. ${ttl} NS ${server}`));
    before = after;
  }
  expect(proxy.counts.update).toBe(4);
  expect(backend.refusals([change(before, null)])).toMatchObject([{ set: ref("@", "NS") }]);
  expect((await failureOf(backend.apply([change(before, null)]))).outcome).toBe("notApplied");
});

test.each([
  ["edited", "A 192.0.2.3", (name) => change(set(name, "A", "192.0.2.1"), set(name, "A", "192.0.2.2"))],
  ["deleted", "A 192.0.2.3", (name) => change(set(name, "A", "192.0.2.1"), null)],
  ["created", "A 192.0.2.3", (name) => change(null, set(name, "A", "192.0.2.1"))],
  ["beside-alias", "CNAME ns1.example.test.", (name) => change(null, set(name, "A", "192.0.2.1"))],
  ["alias-beside", 'HINFO "a" "b"', (name) => change(null, set(name, "CNAME", "ns1"))],
])("another writer wins the race, and nothing is written: %s", async (name, theirs, make) => {
  const ours = make(name);
  if (ours.before) await backend.apply([change(null, ours.before)]);
  let left;
  proxy.faults.beforeUpdate = async () => {
    await bind.nsupdate("example.test", `add ${name}.example.test 3600 ${theirs}`);
    left = await bind.axfr("example.test");
  };
  const failure = await failureOf(backend.apply([change(null, set("bystander", "A", "192.0.2.1")), ours]));
  expect(failure).toMatchObject({
    outcome: "conflict",
    message: expect.stringContaining(`${name}.example.test.`),
  });
  expect(await bind.axfr("example.test")).toEqual(left);
});

test.each([
  [set("mail", "MX", "10 nowhere"), /REFUSED.*no address.*mail.example.test. MX/],
  [set("_x", "A", "192.0.2.1"), /REFUSED.*check-names.*_x.example.test. A/],
  [
    set(
      "big",
      "A",
      Array.from({ length: 101 }, (_, index) => `192.0.2.${index}`),
    ),
    /SERVFAIL.*more than 100 records/,
  ],
])("a bare refusal is explained: %#", async (after, explanation) => {
  const failure = await failureOf(backend.apply([change(null, after)]));
  expect(failure).toMatchObject({ outcome: "notApplied", message: expect.stringMatching(explanation) });
});

test.each([
  ["closed.test", /allow-update/],
  ["absent.test", /NOTAUTH/],
])("%s takes no update, and the error says why", async (name, explanation) => {
  const { set, change, open } = zoneFixture(name);
  const failure = await failureOf(open(config).apply([change(null, set("www", "A", "192.0.2.1"))]));
  expect(failure).toMatchObject({ outcome: "notApplied", message: expect.stringMatching(explanation) });
});

test("a change that the server ignores reads back as missing, without a wait", async () => {
  const orphan = set("orphan", "DS", `1 13 2 ${"ab".repeat(32)}`);
  await backend.apply([change(null, orphan)]);
  expect((await backend.readSets([orphan])).size).toBe(0);
  expect(proxy.counts.probe).toBe(1);
});

test("5,000 sets are made, then given a new TTL, in full messages", async () => {
  const sets = Array.from({ length: 5000 }, (_, index) => set(`host${index}`, "A", "192.0.2.1"));
  const sizes = [];
  proxy.faults.request = ({ bytes }) => void sizes.push(bytes.length);
  for (const changes of [
    sets.map((one) => change(null, one)),
    sets.map((one) => change(one, { ...one, ttl: 61 })),
  ]) {
    for (const batch of packWrites(changes, backend.limits)) await backend.apply(batch);
  }
  expect((await bind.axfr("example.test")).filter((line) => line.includes(" 61 A "))).toHaveLength(5000);
  expect(sizes.length).toBeLessThan(14);
  expect(Math.max(...sizes)).toBeGreaterThan(50_000);
  expect((await failureOf(backend.apply(sets.map((one) => change(one, null))))).code).toBe("ChangeTooLarge");
});

test("a batch never takes more bytes than it weighs", () => {
  const limit = messageLimit(zone);
  const side = fc.option(fc.uniqueArray(fc.stringMatching(/^[a-z]{1,20}$/), { minLength: 1, maxLength: 3 }));
  const name = fc.constantFrom("@", "a", "b.a", "\\.\\200", "x".repeat(63));
  const changes = fc.uniqueArray(fc.tuple(name, fc.constantFrom("NS", "CNAME", "TXT", "PTR"), side, side), {
    selector: ([name, type]) => `${name} ${type}`,
  });
  // Past 16,383 bytes no name can be pointed at, which is the worst case.
  const padding = change(null, set("pad", "TYPE65280", `\\# 17000 ${"00".repeat(17000)}`));
  const property = fc.property(changes, (rows) => {
    const batch = rows
      .filter(([, , before, after]) => before || after)
      .map(([name, type, ...sides]) => change(...sides.map((values) => values && set(name, type, values))));
    const { prerequisites, updates } = compose(zone, batch, new Set());
    const first = compose(zone, [padding], new Set()).updates;
    const size = (...sections) => encodeRequest(0, updateRequest(zone, ...sections)).length;
    const weight = batch.reduce((sum, one) => sum + limit.weigh(one), 0);
    expect(size([...first, ...prerequisites], updates) - size(first)).toBeLessThanOrEqual(weight);
    expect(size([]) + limit.capacity + MAX_TSIG_BYTES).toBeLessThanOrEqual(65_535);
  });
  fc.assert(property, { seed: 2136, numRuns: 200 });
});
