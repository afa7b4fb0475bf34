import fc from "fast-check";
import { parseName } from "../../provider/dns/name";
import { declareGroup, declareRule } from "../../provider/model/governance";
import { declareSet, spellValues } from "../../provider/model/spelling";
import { recordSetId } from "../../provider/server/records/ids";
import { openServer } from "../../provider/server/server";
import { openStore } from "../../provider/store/open";
import { STORE_KINDS } from "../store/fixtures";
import { scratch } from "../support/scratch";

const LONG = `v=DKIM1; p=${"k".repeat(238)}AcrossTheCut${"k".repeat(100)}`;
const V6_PTR = `1.${"0.".repeat(23)}8.b.d.0.1.0.0.2.ip6.arpa.`;
const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** Each set is its name, its type, its values and its owner group. */
const ZONES = {
  "example.test": {
    rules: [
      { group: "web", accessLevel: "Write", recordMask: "www.*|@" },
      { group: "web", accessLevel: "Read", recordMask: "bücher" },
      { user: "mel", accessLevel: "NoAccess", recordMask: "www-secret.*" },
    ],
    sets: [
      ["@", "MX", ["10 mail.example.test.", "20 www.example.test."]],
      ["@", "TXT", ["v=spf1 ip4:192.0.2.10 include:_SPF.mailer.test -all"]],
      ["@", "CAA", ['0 issue "letsencrypt.org"']],
      ["@", "DNSKEY", ["257 3 13 AAAA"]],
      ["www", "A", ["192.0.1.9", "192.0.2.1"]],
      ["www", "AAAA", ["2001:db8::1"]],
      ["api", "A", ["192.0.2.10"]],
      ["old", "CNAME", ["www"]],
      ["older", "CNAME", ["old-www"]],
      ["cdn", "A", ["alias www.example.test. Z123"]],
      ["_sip._tcp", "SRV", ["0 5 5060 www.example.test."]],
      ["svc", "HTTPS", ["1 WWW.Example.test. alpn=h2"]],
      ["sub", "NS", ["ns.elsewhere.test."]],
      ["bücher", "TXT", ["Größe: 100%_'; drop table zones; --"]],
      ["key", "TXT", [LONG]],
      ["www-z", "A", ["198.51.100.1"]],
      ...many(40, (n) => [`www-secret${n}`, "A", ["198.51.100.1"]]),
    ],
  },
  "shared.test": {
    shared: true,
    sets: [
      ["shop", "CNAME", ["www.example.test."], "web"],
      ["sql", "A", ["192.0.2.1"], "db"],
      ["free", "A", ["192.0.2.70"]],
      ["free", "MX", ["10 www.example.test."]],
    ],
  },
  "2.0.192.in-addr.arpa": {
    rules: [{ group: "db", accessLevel: "Read", recordTypes: ["PTR"], recordMask: "192.0.2.0/30" }],
    sets: [
      ["1", "PTR", ["www.example.test."]],
      ["10", "PTR", ["api.example.test."]],
    ],
  },
  "64/26.2.0.192.in-addr.arpa": { adminGroup: "db", sets: [["70", "PTR", ["free.shared.test."]]] },
  "8.b.d.0.1.0.0.2.ip6.arpa": { sets: [[V6_PTR, "PTR", ["v6.example.test."]]] },
  "random.test": { adminGroup: "lab", sets: [] },
  inside: { name: "z0.test.", backend: "inside", adminGroup: "db", sets: [] },
  // More kinds of rule than the store is told of.
  ...Object.fromEntries(
    many(30, (n) => [
      `z${n}.test`,
      {
        adminGroup: "lab",
        rules: [{ user: "max", accessLevel: "Read", recordMask: `m${n}` }],
        sets: [`m${n}`, "mx"].map((name) => [name, "A", ["203.0.113.1"]]),
      },
    ]),
  ),
};

function setOf(zone, [name, type, values, ownerGroup]) {
  return { ...declareSet(parseName(zone), { name, type, ttl: 60, values }), owner: null, ownerGroup };
}

describe.each(STORE_KINDS)("on $kind", ({ newLocation }) => {
  let server, store, groupIds;
  beforeAll(async () => {
    // The fixtures remove a file's folder after each test.
    const location = await newLocation().then((at) => (at.includes("://") ? at : `${scratch()}/store.db`));
    store = await openStore(location);
    await store.transaction(async (writer) => {
      for (const [name, admin] of Object.entries({ netops: "olive", web: "mel", db: "dana", lab: "lee" }))
        await writer.putGroup({
          group: declareGroup(name, { admins: [admin], email: `${name}@example.test` }),
          owner: "",
        });
      for (const [id, { sets, rules = [], ...settings }] of Object.entries(ZONES)) {
        const zone = { name: parseName(id), backend: "dns", adminGroup: "netops", ...settings };
        await writer.putZone({ id, zone, location: { address: "" }, owner: "", declaredBy: [] });
        for (const rule of rules) await writer.putRule({ zoneId: id, rule: declareRule(rule), owner: "" });
        await writer.putSets(
          id,
          sets.map((set) => setOf(id, set)),
        );
      }
      groupIds = Object.fromEntries((await writer.groupsWithIds()).map(({ id, group }) => [group.name, id]));
    });
    const policy = { protectedNames: ["api.example.test."] };
    server = await openServer({ store: location, backends: new Map(), policy, log() {} });
  });
  afterAll(() => Promise.all([server?.close(), store?.close()]));

  const as = (userName) =>
    server.as({ id: userName, userName, role: userName === "rita" ? "support" : undefined });
  const search = async (user, text, more = {}) => (await as(user)).search({ text, maxItems: 100, ...more });
  const labelOf = ({ name, type }) => `${name.split(".")[0]} ${type}`;
  const found = async (...args) => (await search(...args)).items.map(labelOf).join(", ");

  const POINTERS = "1 PTR, _sip SRV, cdn A, example MX, free MX, old CNAME, shop CNAME, svc HTTPS";
  test.each([
    ["OLD", "old CNAME, older CNAME"],
    ["ld", "old CNAME, older CNAME"],
    ["o*er", "older CNAME"],
    ["s*.shared.test", "shop CNAME, sql A"],
    ["Bücher.example", "xn--bcher-kva TXT"],
    ["www.example.test.", `${POINTERS}, www A, www AAAA`],
    ["-www.example.test", "older CNAME"],
    ["*.elsewhere.test", "sub NS"],
    ["192.0.2.1", "1 PTR, sql A, www A"],
    ["1.2.0.192.IN-ADDR.ARPA", "1 PTR, sql A, www A"],
    ["192.0.2.10", "10 PTR, api A, example TXT"],
    ["192.0.2.70", "70 PTR, free A"],
    ["192.0.2.64/26", "70 PTR, free A"],
    ["192.0.1.*", "www A"],
    ["192.0.1", "www A"],
    ["2001:0DB8:0:0::0001", "1 PTR, www AAAA"],
    [V6_PTR, "1 PTR, www AAAA"],
    ["2001:db8::/33", "1 PTR, www AAAA"],
    ["_spf.MAILER", "example TXT"],
    ['"v=spf1*-all"', "example TXT"],
    ["letsencrypt", "example CAA"],
    ["acrossthecut", "key TXT"],
    ["Größe", "xn--bcher-kva TXT"],
    ["%_'; drop table", "xn--bcher-kva TXT"],
    ["w_w", ""],
    ["w%w", ""],
    ["[a-z]?!\\", ""],
    ["a\0b\ud800", ""],
  ])("%j finds %s", async (text, expected) => expect(await found("rita", text)).toBe(expected));

  test("filters narrow a search, and need no text", async () => {
    expect(await found("olive", "www.example.test.", { field: "data" })).toBe(POINTERS);
    expect(await found("olive", "www.example.test.", { field: "name" })).toBe("www A, www AAAA");
    expect(await found("olive", "www", { types: ["MX", "SRV"] })).toBe("_sip SRV, example MX, free MX");
    expect(await found("rita", "", { ownerGroupId: groupIds.db })).toBe("70 PTR, sql A");
    expect(await found("rita", "", { ownerGroupId: "nobody's" })).toBe("");
    expect(await found("rita", "", { types: ["DNSKEY"] })).toBe("");
  });

  test("a hit tells its zone, its owner and the caller's access", async () => {
    const { items } = await search("mel", "www.example.test.", { types: ["CNAME", "A"] });
    expect(items).toMatchObject([
      { zone: { name: "shared.test." }, owner: { group: "web" }, accessLevel: "Delete" },
      { zone: { name: "example.test." }, owner: { group: "netops" }, accessLevel: "Write" },
    ]);
    expect(await (await as("mel")).getSet(items[0].zone.id, items[0].id)).toMatchObject({ type: "CNAME" });
    expect((await search("olive", "api.example.test.", { field: "name" })).items).toMatchObject([
      { accessLevel: "Read" },
    ]);
  });

  test.each(["olive", "mel", "dana", "max", "otto", "rita"])(
    "%s finds just the sets that the signed API finds",
    async (user) => {
      const act = await as(user);
      const order = { sortBy: "name", descending: false, maxItems: 500 };
      const readable = (await act.searchSets("*", order)).items.map(({ id }) => id);
      expect(readable).not.toEqual([]);
      expect((await search(user, "*", { maxItems: 500 })).items.map(({ id }) => id)).toEqual(readable);
    },
  );

  test("pages tell nothing of hidden sets", async () => {
    const query = { field: "name", maxItems: 1 };
    const first = await search("mel", "www", query);
    expect(first).toMatchObject({ items: [{ name: "www-z.example.test." }], nextId: first.items[0].id });
    expect(await search("mel", "198.51.100.1", { maxItems: 1 })).toEqual({ items: first.items });
    expect(await search("mel", "secret", query)).toEqual(await search("mel", "absent", query));
    const after = (name) =>
      search("mel", "www", { ...query, startFrom: recordSetId("example.test", { name, type: "A" }) });
    expect(await after("www-secret1.example.test.")).toEqual(await after("www-secret1x.example.test."));
    await expect(search("mel", "www", { startFrom: "x" })).rejects.toThrow("no such page");
  });

  test("anyone learns whom to ask, and an outsider not whether a private name exists", async () => {
    const { findOwners } = await as("otto");
    const netops = { groupId: groupIds.netops, group: "netops", email: "netops@example.test" };
    for (const name of ["www.example.test.", "absent.example.test.", "*.example.test."])
      expect(await findOwners(name.toUpperCase())).toEqual({
        ...{ name, zone: "example.test." },
        holders: [{ shared: false, admins: netops, owners: [] }],
      });
    expect((await findOwners("sql.shared.test")).holders).toMatchObject([
      { zoneId: "shared.test", owners: [{ group: { group: "db" }, types: ["A"] }] },
    ]);
    expect(await findOwners("192.0.2.70")).toMatchObject({ zone: "64/26.2.0.192.in-addr.arpa." });
    for (const text of ["www", "w*.example.test", "a b.example.test", "a.unknown.test", ""])
      expect(await findOwners(text)).toBeUndefined();
  });

  test("each view has its owners, and a hit names its view to those who see several", async () => {
    const { holders } = await (await as("otto")).findOwners("m0.z0.test");
    expect(holders.map(({ admins }) => admins.group)).toEqual(["db", "lab"]);
    const viewFor = async (user) => (await search(user, "m0.z0.test.")).items.map(({ zone }) => zone.view);
    expect([await viewFor("rita"), await viewFor("max")]).toEqual([["dns"], [undefined]]);
  });

  test("any part of a text is found, wherever it lies and in either case", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."abAB.-?>~ü0"), minLength: 1, maxLength: 40 });
    const values = fc.sample(fc.uniqueArray(text, { minLength: 1, maxLength: 3 }), { seed: 1, numRuns: 40 });
    const sets = values.map((texts, n) => setOf("random.test", [`t${n}`, "TXT", texts]));
    await store.transaction((writer) => writer.putSets("random.test", sets));
    const parts = fc.tuple(fc.constantFrom(...values.flat()), fc.nat(40), fc.integer({ min: 1, max: 30 }));
    await fc.assert(
      fc.asyncProperty(parts, async ([value, at, length]) => {
        const part = value.slice(at % value.length, (at % value.length) + length).toLowerCase();
        const holders = sets.filter((set) =>
          spellValues(set).some((one) => one.toLowerCase().includes(part)),
        );
        const { items } = await search("lee", part, { field: "data" });
        expect(items.map(({ name }) => name)).toEqual(holders.map(({ name }) => name).sort());
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});
