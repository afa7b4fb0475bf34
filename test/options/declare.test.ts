import { describeRdata, formatRdata, readRdata, targetsOf } from "../../provider/dns/rdata";
import { SetMap } from "../../provider/dns/record-set";
import { OPTIONS_MARK, optionsOf, routesOf } from "../../provider/dns/types/value-options";
import { addRecords } from "../../provider/dns/update";
import { satisfies } from "../../provider/model/equivalence";
import { lintDeclarations } from "../../provider/model/lint";
import { declareSet, spellValues } from "../../provider/model/spelling";
import { automaticPtrs } from "../../provider/planner/expand/declarations";
import { Rehearsal } from "../../provider/planner/rehearsal/rehearsal";
import { stepsOf } from "../../provider/planner/rehearsal/steps";
import { ZoneState } from "../../provider/planner/rehearsal/zone-state";
import { fromSavedSet, savedSetSchema, toSavedSet } from "../../provider/project/saved-set";
import { manifestLines } from "../../provider/project/writer";
import { errorsOf, load, withRecords } from "../manifest/fixtures";
import { set as plain, ZONE } from "../support/declare";

const setsIn = (manifest) => [...load(manifest).declared.records[0].sets];
const setOf = (line) => setsIn(withRecords(`www: { ${line} }`))[0];
const routed = (a, b = "weight: 1", type = "A", value = "192.0.2.1") =>
  `${type}: { routing: { a: { values: ${value}, ${a} }, b: { values: ${value}, ${b} } } }`;
const ROUTE = "routing: { a: { weight: 1, values: 192.0.2.1 } }";

test.each([
  ["A: { values: 192.0.2.1, proxied: true }", 300, ["192.0.2.1 (proxied)"]],
  ["A: { values: 192.0.2.1, proxied: false }", 3600, ["192.0.2.1"]],
  ['TXT: { values: \'"a" "b"\', ttl: Auto }', 300, ['"a" "b" (ttl auto)']],
  [
    routed("weight: 0, ttl: 1m, healthCheck: hc-1", "weight: 255"),
    60,
    ["192.0.2.1 (route a: weight 0, ttl 60, health check hc-1)", "192.0.2.1 (route b: weight 255, ttl 3600)"],
  ],
  [
    routed("location: default", "location: { country: no }", "CNAME", "web"),
    3600,
    [
      "web.example.test. (route a: default location, ttl 3600)",
      "web.example.test. (route b: country NO, ttl 3600)",
    ],
  ],
  [
    'A: { ttl: 5, routing: { "é: \\e[1m": { failover: primary, values: alias lb.test. Z1 } } }',
    60,
    ['alias lb.test. Z1 (route "\\u00e9: \\u001b[1m": failover primary)'],
  ],
])("%s is read, shown, imported and saved", (line, ttl, shown) => {
  const { name, type, rdata, ...set } = setOf(line);
  expect([set.ttl, rdata.map((value) => describeRdata(type, value))]).toEqual([ttl, shown]);
  const data = { name, type, ttl, rdata };
  expect(setsIn([...manifestLines({}, ZONE, {}, [data])].join("\n"))).toMatchObject([data]);
  const saved = savedSetSchema.parse(JSON.parse(JSON.stringify(toSavedSet(data))));
  expect(fromSavedSet(ZONE, data, saved)).toEqual(data);
});

test.each([
  [routed("weight: 256"), /"weight" is not valid.*0 to 255/],
  [routed("ttl: 5"), /the route "a" has no policy/],
  [routed("weight: 1, region: eu-west-1"), /"a" has both weight and region/],
  [routed("region: eu-west-1"), /"b" has weight, but "a" has region/],
  [routed("region: europe", "region: eu-west-1"), /no valid region/],
  [routed("failover: primary", "failover: primary"), /"b" has failover primary, as "a" does/],
  [routed("location: default", 'location: { country: "*" }'), /default location, as "a" does/],
  [
    routed("location: { continent: EU, country: DE }", "location: default"),
    /either a continent or a country/,
  ],
  [routed("location: { continent: XX }", "location: default"), /AF, AN/],
  [routed("location: { continent: NA, subdivision: CA }", "location: default"), /country: US/],
  [routed("wieght: 1"), /"wieght" is not known.*weight/],
  [routed("weight: 1, ttl: auto"), /auto/],
  [routed("weight: 1", "weight: 1", "NS", "ns.test."), /type NS cannot have routing/],
  ["CNAME: { routing: { a: { weight: 1, values: [x, y] } } }", /only one CNAME/],
  ["CNAME: { routing: { a: { multivalue: true, values: x } } }", /cannot be multivalue/],
  ["A: { routing: { a: { multivalue: true, values: [192.0.2.1, 192.0.2.2] } } }", /holds one value/],
  ["A: { routing: { a.b: { weight: 1, values: [192.0.2.1, x] } } }", /^m.yaml:4:68: invalid A value/],
  ["A: { routing: {} }", /has no routes/],
  [`A: { ${ROUTE}, values: 192.0.2.1 }`, /either values or routing/],
  [`A: { ${ROUTE}, proxied: true }`, /with routing cannot be proxied/],
  [`A: { ${ROUTE}, exclusive: false }`, /cannot be shared/],
  ["A: { values: 192.0.2.1, ttl: auto, exclusive: false }", /cannot be shared/],
  ["A: { values: 192.0.2.1, ttl: 60, proxied: true }", /chooses the TTL.*remove ttl/],
  ["A: { values: alias lb.test. Z1, proxied: true }", /an alias cannot be proxied/],
  ["MX: { values: 1 mx, proxied: true }", /only A, AAAA and CNAME/],
])("%s is refused", (line, error) => {
  expect(errorsOf(withRecords(`www: { ${line} }`))).toEqual([expect.stringMatching(error)]);
});

test("targets are found behind options", () => {
  const set = setOf(
    "CNAME: { routing: { a: { weight: 1, values: x }, b: { weight: 1, values: alias y Z1 } } }",
  );
  expect(targetsOf(set).sort()).toEqual(["x.example.test.", "y.example.test."]);
  expect(targetsOf(setOf("MX: { values: 1 mx, ttl: auto }"))).toEqual(["mx.example.test."]);
});

test("a routed CNAME is written after the target of each of its routes, in whatever zone", () => {
  const creating = (name, after) => {
    const changes = [{ name: after.name, type: after.type, before: null, after }];
    return new ZoneState({ zone: { name, backend: "b" }, changes }, new SetMap(), true);
  };
  const www = setOf(
    "CNAME: { routing: { a: { weight: 1, values: outside.test. }, b: { weight: 1, values: web.b.test. } } }",
  );
  const states = [creating(ZONE, www), creating("b.test.", plain("web A 192.0.2.1", "b.test."))];
  expect(stepsOf(new Rehearsal(states, states)).map(([{ name }]) => name)).toEqual(["web.b.test.", www.name]);
});

test("a text's split is no change, and an option is one", () => {
  const declared = setOf("TXT: { values: ab, ttl: auto }");
  expect(satisfies(setOf('TXT: { values: \'"a" "b"\', ttl: auto }'), declared)).toBe(true);
  expect(satisfies(setOf("TXT: { values: ab, ttl: 300 }"), declared)).toBe(false);
  expect(satisfies(declared, setOf('TXT: { values: \'"a" "b"\', ttl: auto }'))).toBe(false);
});

test("each route may have its SPF policy, and mail checks see through options", () => {
  const lint = (line) => lintDeclarations(load(withRecords(`www: { ${line} }`)).declared);
  expect(lint(routed("weight: 1", "weight: 1", "TXT", "v=spf1 -all"))).toEqual([]);
  expect(lint("TXT: { values: [v=spf1 -all, v=spf1 ~all], ttl: auto }")).toHaveLength(1);
});

test.each([
  ["values: 192.0.2.1, proxied: true", ["InvalidPtr"], 0],
  [ROUTE, ["InvalidPtr"], 0],
  ["values: 192.0.2.1, ttl: auto", [], 1],
])("ptr with %s", (keys, codes, count) => {
  const expand = (set, ptr?) => {
    const zone = { name: ZONE, backend: "b" };
    const list = { zone, ptr, sets: new SetMap([set]), placeOf: () => undefined };
    const { ptrs, problems } = automaticPtrs([list], [{ ...zone, name: "2.0.192.in-addr.arpa." }]);
    return [problems.map(({ code }) => code), ptrs.length];
  };
  expect(expand({ ...setOf(`A: { ${keys} }`), ptr: true })).toEqual([codes, count]);
  expect(expand(setOf(`A: { ${keys} }`), true)).toEqual([[], count]);
});

describe.each(['{"proxied":true}\n', "\n", "{", '{"route":null}\n'])(
  "data that begin like the mark, and %j",
  (rest) => {
    const wire = (OPTIONS_MARK + rest).padEnd(256, "x");
    const bytes = Buffer.from(wire, "latin1");
    const generic = `\\# 256 ${bytes.toString("hex")}`;
    const escaped = `"${[...bytes.subarray(1)].map((byte) => `\\${String(byte).padStart(3, "0")}`).join("")}"`;

    test.each([
      ["TXT", escaped],
      ["TYPE16", generic],
      ["TYPE65280", generic],
      ["DS", generic],
    ])("are only data in a %s", (type, value) => {
      const declare = (values, more = {}) => declareSet(ZONE, { name: "t", type, ttl: 60, values, ...more });
      const set = declare([value]);
      expect([optionsOf(set.rdata[0]), routesOf(set)]).toEqual([undefined, []]);
      expect(readRdata(set.type, bytes, 0, 256)).toBe(set.rdata[0]);
      expect(addRecords(set)[0].data).toBe(wire);
      expect(declare(spellValues(set)).rdata).toEqual(set.rdata);
      const [automatic] = declare([value], { autoTtl: true }).rdata;
      expect(optionsOf(automatic)).toEqual({ autoTtl: true });
      expect(formatRdata(set.type, automatic)).toBe(formatRdata(set.type, set.rdata[0]));
    });
  },
);
