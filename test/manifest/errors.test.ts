import { errorsOf, withRecords } from "./fixtures";

const zone = (settings: string) => `zones:\n  example.test:\n    ${settings}\n`;

test.each([
  ["zone: {}", /^m.yaml:1:1: the key "zone" .* did you mean "zones"\?/],
  [zone("admin_group: a"), /:3:5: .* did you mean "adminGroup"\?/],
  [zone("manage: al"), /:3:13: .* did you mean "all"\?/],
  [zone("shared: maybe"), /:3:13: .* true, false/],
  [zone("email: nobody"), /:3:12: .* email address/],
  [zone("ttl: soon"), /:3:10: /],
  [zone("ignore:"), /:3:5: "ignore" has no value/],
  [zone("ignore: [{}]"), /:3:14: .* a name, types, or both/],
  [zone("backend: bind"), /:3:14: there is no backend named "bind"/],
  [zone("connection: { server: 'a:b:c d' }"), /:3:27: /],
  [zone("transferConnection: { server: 127.0.0.1 }"), /:3:5: .* no connection/],
  [zone("acl: [{ accessLevel: Read, recordTypes: [A, NOPE] }]"), /:3:49: /],
  [zone("acl: [{ acessLevel: Read }]"), /:3:13: .* did you mean "accessLevel"/],
  [zone("recordsFrom: gone.yaml"), /:3:18: there is no file gone.yaml/],
  [zone("records: [a]"), /:3:14: "records" must be a map, not a list/],
  ["zones:\n  example.test:\n  EXAMPLE.test.:\n", /:3:3: .* already declared on this backend, at m.yaml:2:3/],
  [
    "backends: { b: { type: rfc2163 } }\nzones: { a.test: { backend: b } }",
    /:1:24: .* did you mean "rfc2136"/,
  ],
  ["backends: { b: { type: rfc2136 } }", /:1:13: "b" lacks "server"/],
  ["defaultBackend: b", /:1:17: there is no backend/],
  ["groups: { g: { admins: [] } }", /:1:24: .* empty/],
  ["# nothing\n", /the file is empty/],
  ["zones: {}\n---\nzones: {}\n", /:3:1: a second YAML document/],
  ["```yaml\nzones: {}\n```\n", /Markdown fence/],
  [zone("ttl:\u00a060\n    manage: all"), /spaces of line 3: one is a no-break/],
  ["- a", /:1:1: the file must be a map/],
  ["zones:\n\ta.test:\n", /:2:1: .* spaces, not tabs/],
  [withRecords("a:", "  AAAA:", "    - 2001:db8:1::"), /:6:13: .* quote text that ends in a colon/],
  [withRecords("a:", "  AAAA: 2001:db8:1::"), /:5:\d+: .* quote an address/],
  [withRecords("@: { TXT: a }"), /:4:7: .* quote what starts with @/],
  [withRecords("*.app: { TXT: a }"), /:4:\d+: .* quote a wildcard/],
  [withRecords("[a, b]: { TXT: a }"), /:4:7: this key is not text/],
  [withRecords("a: { TXT: null }"), /:4:12: "TXT" has no value/],
  [withRecords("a:"), /:4:7: "a" has no value/],
  [withRecords("a: { A: [] }"), /:4:12: .* no values/],
  [withRecords("a: { A: { value: 192.0.2.1 } }"), /:4:17: .* did you mean "values"/],
  [withRecords("a: { A: [192.0.2.1, 192.0.2] }"), /:4:27: /],
  [withRecords("a..b: { TXT: a }"), /:4:7: .* empty label/],
  [withRecords("a: { TXT: a }", "A.example.test: { txt: b }"), /:5:25: .* already declared at m.yaml:4:12/],
  ["x-a: &a [*a]\n", /aliases .* contain themselves/],
])("%j", (text, expected) => expect(errorsOf(text)).toEqual([expect.stringMatching(expected)]));

test("reports all errors at once, in the order of the file", () => {
  const text = withRecords(
    "a: { A: x }",
    "b: { CNAME: a, TXT: t }",
    "c: { TXT: a }",
    "c: { TXT: b, TXT: c }",
  );
  const places = errorsOf(`${text}    tll: 5\n`).map((error) => error.split(": ")[0]);
  expect(places).toEqual(["m.yaml:4:15", "m.yaml:5:12", "m.yaml:7:7", "m.yaml:7:20", "m.yaml:8:5"]);
});

test("refuses aliases that multiply", () => {
  const levels = Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  expect(errorsOf(["x-0: &a0 a", ...levels].join("\n"))).toEqual([
    expect.stringContaining("repeat too much"),
  ]);
});

test.each([
  "SECRET",
  "[SECRET]",
  "{ name: k, secret:SECRET }",
  "{ name: k, SECRET }",
  "{ name: k, secret: { SECRET } }",
  "{ name: k, secret: [SECRET] }",
  "{ name: k, secret: *SECRET }",
  "{ name: k, secret: !SECRET x }",
  "{ name: k, secret: !SECRET!x x }",
  "{ name: k, secret: !SECRET^ x }",
  '{ name: k, secret: "SECRET }',
  "{ name: k, secret: SECRET, secret: SECRET }",
])("never echoes the secret of key: %s", (key) => {
  const errors = errorsOf(`backends:\n  b:\n    type: rfc2136\n    server: 127.0.0.1\n    key: ${key}\n`);
  expect(errors[0]).toMatch(/^m.yaml:[56]:/);
  expect(errors.join()).not.toContain("SECRET");
});
