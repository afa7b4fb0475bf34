import fc from "fast-check";
import { parseName } from "../../provider/dns/name";
import { SetMap } from "../../provider/dns/record-set";
import { sampleNames } from "../../provider/model/access/name-samples";
import { compilePattern } from "../../provider/model/access/pattern";
import { declareGroup, declareRule } from "../../provider/model/governance";
import { Authority } from "../../provider/planner/authority";
import { checkRecords } from "../../provider/planner/check-records";
import { zonePlanOf } from "../../provider/planner/plan";
import { PROFILES } from "../../provider/planner/rules/profiles";
import { set, sets } from "../support/declare";

const rule = (accessLevel, recordMask?, ...recordTypes) => ({ accessLevel, recordMask, recordTypes });

/** Why `user` may not write this set: the messages. */
function refusals(line, acl, { live = [], user = "ann", policy = {}, name = "example.test" } = {}) {
  const zone = { name: parseName(name), backend: "dns", adminGroup: "ops" };
  const authority = new Authority(
    { user },
    {
      groups: [{ group: declareGroup("ops", { admins: ["root"] }), owner: "" }],
      zones: [{ id: "z", zone, policy }],
      rules: acl.map((input) => ({ zoneId: "z", rule: declareRule(input) })),
    },
  );
  const [after, holdings] = [set(line, zone.name), { live: sets(live, zone.name), known: new SetMap() }];
  const change = { name: after.name, type: after.type, before: holdings.live.get(after) ?? null, after };
  const terms = { profile: PROFILES.declarations, policies: [], authority };
  return checkRecords(zonePlanOf(zone, [change]), holdings, terms).refusals.map(({ message }) => message);
}

const [NS, DNAME, STAR, CNAME] = [
  "lab NS ns.other.test.",
  "lab DNAME other.test.",
  "* A 192.0.2.1",
  "www CNAME other.test.",
];
const ALL = rule("Write");

test.each([
  ["a DNAME at the apex", "@ DNAME other.test.", [rule("Write", "@")], [], /names such as x\.example/],
  ["a delegation by someone who has only its name", NS, [rule("Write", "lab")], [], /x\.lab\.example/],
  ["a denied name below", NS, [ALL, rule("NoAccess", "db\\d\\.lab")], [], /db0\.lab/],
  ["a denied glob below", DNAME, [ALL, rule("Read", "*secret*")], [], /secret\.lab/],
  ["a denied international name", NS, [ALL, rule("NoAccess", "bücher\\.lab")], [], /xn--bcher-kva\.lab/],
  ["a mask that leaves out some names", NS, [rule("Write", "([a-z0-9.-]+\\.)?lab")], [], /_\.lab/],
  [
    "a set of another type below",
    NS,
    [rule("Write", undefined, "NS")],
    ["db.lab A 192.0.2.1"],
    /db\.lab\.example\.test\. A/,
  ],
  ["a wildcard over a denied name", STAR, [ALL, rule("NoAccess", "secret")], [], /secret\.example/],
  [
    "a wildcard over the unused one of many",
    STAR,
    [ALL, rule("Read", "db[0-2]")],
    ["db0 A 192.0.2.1", "db1 A 192.0.2.1"],
    /db2/,
  ],
  ["a CNAME over a denied type", CNAME, [ALL, rule("NoAccess", "www", "TXT")], [], /every type there/],
  [
    "a CNAME over a type that is only read",
    CNAME,
    [ALL, rule("Read", "www", "MX")],
    [],
    /Read for everyone on MX/,
  ],
  [
    "new servers for the zone",
    "@ NS evil.test.",
    [rule("Write", "@")],
    ["@ NS ns1", "ns1 A 192.0.2.1"],
    /ns1\.example/,
  ],
  ["masks with too many kinds of name", NS, [ALL, rule("NoAccess", ".*a.{14}b")], [], /too intricate/],
])("refused: %s", (_, line, acl, live, reason) => {
  expect(refusals(line, acl, { live })).toEqual([expect.stringMatching(reason)]);
  expect(refusals(line, acl, { live, user: "root" })).toEqual([]);
});

test.each([
  ["a delegation with the rights below it", NS, [rule("Write", "(.*\\.)?lab")], ["db.lab A 192.0.2.1"]],
  ["a denied name elsewhere", NS, [ALL, rule("NoAccess", "secret")], []],
  ["a wildcard beside a denied name that exists", STAR, [ALL, rule("NoAccess", "secret")], ["secret TXT x"]],
  ["a CNAME where the other types are read", CNAME, [rule("Read"), rule("Write", undefined, "CNAME")], []],
  [
    "a CNAME beside a grant to read",
    CNAME,
    [rule("Read", "www", "TXT"), rule("Write", undefined, "CNAME")],
    [],
  ],
  [
    "a wildcard by someone with many masks that only grant",
    "*.api A 192.0.2.1",
    "api web db dev test prod mail shop blog docs ci vpn"
      .split(" ")
      .map((word) => rule("Delete", `.*${word}.*`)),
    [],
  ],
  ["a new TTL", "lab 60 NS ns.other.test.", [rule("Write", "lab")], [NS]],
])("allowed: %s", (_, line, acl, live) => {
  expect(refusals(line, acl, { live })).toEqual([]);
});

test("a delegation in a reverse zone needs the addresses below it", () => {
  const [acl, name] = [[ALL, rule("NoAccess", "192.0.2.128/25", "PTR")], "0.192.in-addr.arpa"];
  expect(refusals("2 NS ns.other.test.", acl, { name })).toEqual([expect.stringContaining("128.2.0.192")]);
  expect(refusals("3 NS ns.other.test.", acl, { name })).toEqual([]);
});

test.each([
  ["192.0.2.16/28", "* PTR evil.test.", "17.2.0.192"],
  ["192.0.2.64/28", "64/26 NS ns.other.test.", "64.64/26.2.0.192"],
  ["192.0.2.0/28", "128/25 NS ns.other.test.", undefined],
])("with %s protected and its first address in use, %s captures %s", (range, line, captured) => {
  const options = {
    name: "2.0.192.in-addr.arpa",
    policy: { protectedNames: [range] },
    live: ["16 PTR a.test."],
  };
  expect(refusals(line, [ALL], options)).toEqual(captured ? [expect.stringContaining(captured)] : []);
});

test("a wildcard needs the addresses after the end of a range too", () => {
  const acl = [rule("Write", "2001:db8::/33", "PTR"), rule("Write", "2001:db8:8000::/48", "PTR")];
  const base = parseName("8.b.d.0.1.0.0.2.ip6.arpa");
  expect(
    sampleNames(
      base,
      acl.map(({ recordMask }) => recordMask),
      () => true,
    ),
  ).toContain(`${"0.".repeat(20)}1.0.0.8.${base}`);
});

test("a protected name is safe from all while it holds a set, and from non-admins while it is unused", () => {
  const policy = { protectedNames: ["vip\\..*"] };
  const protection = [expect.stringMatching(/vip\.lab\.example\.test\. answers, which is protected/)];
  expect(refusals(NS, [], { policy, user: "root", live: ["vip.lab A 192.0.2.1"] })).toEqual(protection);
  expect(refusals(NS, [ALL], { policy })).toEqual(protection);
  expect(refusals(NS, [], { policy, user: "root" })).toEqual([]);
});

test("the samples show every way in which patterns can match the names below", () => {
  const piece = fc.constantFrom("a", "b", "\\.", ".*", "[ab]+", "(a|bb)", "b?", "\\.z");
  const pattern = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(""));
  const prefix = fc.array(fc.stringMatching(/^[abc]{1,3}$/), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(
      fc.array(pattern, { maxLength: 3 }),
      fc.array(prefix, { minLength: 20 }),
      (patterns, names) => {
        const matchers = patterns.map(compilePattern);
        const verdicts = (name) => matchers.map((matches) => matches(name.slice(0, -1))).join();
        const seen = sampleNames(parseName("z"), patterns, () => true).map(verdicts);
        for (const labels of names) expect(seen).toContain(verdicts(`${labels.join(".")}.z.`));
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
