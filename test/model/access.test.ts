import { parseName } from "../../provider/dns/name";
import { parseAddress, reverseName } from "../../provider/dns/reverse";
import { ZoneRights } from "../../provider/model/access/rights";
import { declareGroup, declareRule } from "../../provider/model/governance";
import { parseOwnerName } from "../../provider/model/spelling";
import { problemsFrom } from "../support/declare";

const groups = [declareGroup("web", { admins: ["ann"] }), declareGroup("ops", { admins: ["root"] })];

function rights(rules, { zone = "example.test", user = "ann", ...settings } = {}) {
  const name = parseName(zone);
  const judge = new ZoneRights(
    { user },
    { name, backend: "dns", adminGroup: "ops", ...settings },
    rules.map(declareRule),
    groups,
    ["A"],
  );
  return (label, type = "A", ownerGroup = null) => {
    const address = parseAddress(label);
    return judge.decide(
      { name: address ? reverseName(address) : parseOwnerName(label, name), type },
      ownerGroup,
    ).level;
  };
}

test("the more specific rule wins", () => {
  const level = rights([
    { accessLevel: "Read" },
    { accessLevel: "Write", recordTypes: ["A"] },
    { accessLevel: "Delete", recordTypes: ["A"], recordMask: "*dev*" },
  ]);
  expect([level("a-dev-1"), level("www"), level("a-dev-1", "TXT")]).toEqual(["Delete", "Write", "Read"]);
});

test("a user's rule beats a group's, which beats everyone's, and none binds the admin group", () => {
  const rules = [
    { accessLevel: "Delete", recordMask: "www" },
    { accessLevel: "Write", group: "web" },
    { accessLevel: "NoAccess", user: "ann", recordMask: "db" },
    { accessLevel: "NoAccess", user: "root" },
  ];
  expect([rights(rules)("www"), rights(rules)("db")]).toEqual(["Write", "NoAccess"]);
  expect([rights(rules, { user: "bob" })("www"), rights(rules, { user: "bob" })("db")]).toEqual([
    "Delete",
    "NoAccess",
  ]);
  expect(rights(rules, { user: "root" })("db")).toBe("Delete");
});

test.each(["Secret", "SECRET.Example.Test.", "\\115ecret", "café", "xn--caf-dma", "CAFÉ"])(
  "no spelling dodges a mask: %s",
  (name) => {
    expect(
      rights([{ accessLevel: "Delete" }, { accessLevel: "NoAccess", recordMask: "sEcret|café" }])(name),
    ).toBe("NoAccess");
  },
);

test("a mask covers the whole name, and takes linear time", () => {
  const level = rights([{ accessLevel: "Write", recordMask: "(a+)+b" }]);
  expect([level("aab"), level("aabc"), level("a".repeat(63))]).toEqual(["Write", "NoAccess", "NoAccess"]);
});

test.each([
  [
    "100.100.100.100/16",
    "100.in-addr.arpa",
    ["100.100.0.0", "100.100.255.255"],
    ["100.99.255.255", "100.101.0.0"],
  ],
  ["2001:db8:1::/48", "8.b.d.0.1.0.0.2.ip6.arpa", ["2001:db8:1::", "2001:db8:1:ffff::1"], ["2001:db8:2::"]],
  ["192.0.2.64/27", "64/26.2.0.192.in-addr.arpa", ["64", "95"], ["96"]],
])("%s covers its PTRs and no other", (recordMask, zone, inside, outside) => {
  const level = rights([{ accessLevel: "Write", recordMask, recordTypes: ["PTR"] }], { zone });
  expect(inside.map((name) => level(name, "PTR"))).toEqual(inside.map(() => "Write"));
  expect(outside.map((name) => level(name, "PTR"))).toEqual(outside.map(() => "NoAccess"));
});

test("a shared zone opens unowned sets and a group's own, but none whose owner is unknown", () => {
  const level = rights([], { shared: true });
  expect([level("a"), level("a", "MX"), level("a", "MX", "web"), level("a", "A", "ops")]).toEqual([
    "Delete",
    "NoAccess",
    "Delete",
    "NoAccess",
  ]);
});

test.each([
  [{ recordMask: "(?=a)" }, "InvalidPattern"],
  [{ recordMask: "192.0.2.0/24" }, "InvalidRecordMask"],
  [{ recordMask: "www", recordTypes: ["PTR"] }, "InvalidRecordMask"],
])("refuses the mask of %j", (rule, code) => {
  expect(problemsFrom(() => declareRule({ accessLevel: "Read", ...rule }))).toMatchObject([
    { code, place: { property: "recordMask" } },
  ]);
});
