import { gapsOn } from "../../provider/planner/gaps";
import { orderBySet } from "../../provider/planner/order-by-set";
import { brief, sets } from "../support/declare";

function changesBetween(before, after) {
  const [live, wanted] = [sets(before), sets(after)];
  const changes = [...sets([...before, ...after])]
    .map(({ name, type }) => ({ name, type }))
    .map((ref) => ({ ...ref, before: live.get(ref) ?? null, after: wanted.get(ref) ?? null }));
  return changes.filter((change) => JSON.stringify(change.before) !== JSON.stringify(change.after));
}

const DS = `DS 1 13 2 ${"ab".repeat(32)}`;

test.each([
  ["an A becomes an AAAA", ["a A 192.0.2.1"], ["a AAAA 2001:db8::1"], "+ a AAAA, - a A"],
  [
    "a CNAME follows its target, and directly follows the address that it replaces",
    ["a A 192.0.2.1", "a TXT x"],
    ["a CNAME b", "b A 192.0.2.2"],
    "+ b A, - a TXT, - a A, + a CNAME",
  ],
  [
    "an address directly follows the CNAME",
    ["a CNAME b"],
    ["a TXT x", "a A 192.0.2.1"],
    "- a CNAME, + a A, + a TXT",
  ],
  [
    "names that point at each other get their addresses first",
    [],
    ["a MX 1 b", "a A 192.0.2.1", "b MX 1 a", "b A 192.0.2.2"],
    "+ a A, + b A, + b MX, + a MX",
  ],
  ["a target outlasts what points at it", ["a A 192.0.2.1", "a MX 1 a"], [], "- a MX, - a A"],
  [
    "a DS stands only while its NS does",
    ["a NS ns.example.net.", `a ${DS}`],
    [`b ${DS}`, "b NS ns.example.net."],
    "+ b NS, + b DS, - a DS, - a NS",
  ],
  ["a name comes before those below it", [], ["b.a TXT x", "a TXT x"], "+ a TXT, + b.a TXT"],
])("%s", (_title, before, after, expected) => {
  const order = orderBySet(changesBetween(before, after));
  expect(order.map((change) => brief(change).split(" ", 3).join(" ")).join(", ")).toBe(expected);
});

const WILD = ["* A 192.0.2.9", "* TXT x"];

test.each([
  [["a A 192.0.2.1"], ["a AAAA 2001:db8::1"], undefined],
  [["a A 192.0.2.1"], ["a CNAME b"], /^a\..* its A must go before its CNAME/],
  [["a CNAME b"], ["a A 192.0.2.1", "a TXT x"], /its CNAME must go before its A and TXT/],
  [WILD, [...WILD, "a A 192.0.2.1", "a MX 1 b"], undefined],
  [WILD, [...WILD, "a A 192.0.2.1", "a TXT y"], /^a\..* wildcard/],
  [[...WILD, "a A 192.0.2.1", "a TXT y"], WILD, /^a\..* wildcard/],
  [WILD, [...WILD, "a CNAME b.a", "b.a A 192.0.2.1"], /^a\..* wildcard/],
])("from %j to %j, the plan warns of %s", (before, after, warning) => {
  const gaps = (backend) => gapsOn(backend, changesBetween(before, after), sets(before));
  expect(gaps({ writesOneSet: true })).toMatchObject(
    warning ? [{ message: expect.stringMatching(warning) }] : [],
  );
  expect(gaps({})).toEqual([]);
});
