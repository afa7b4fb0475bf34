import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "yaml";
import { manifestJsonSchema } from "../../provider/project/json-schema";
import { manifestSchema } from "../../provider/project/schema";
import { errorsOf, withRecords } from "./fixtures";

const ROOT = join(__dirname, "../..");
const validate = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(manifestJsonSchema());
const faultsOf = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .map((name) => join(folder, String(name)))
    .filter((path) => pattern.test(path));

test("the manifests of the examples and the docs pass", () => {
  const start = new RegExp(`^(#.*\n)*(${Object.keys(manifestSchema.shape).join("|")}):`);
  const blocks = ["README.md", ...filesIn("docs", /\.md$/)]
    .flatMap((path) => Array.from(read(path).matchAll(/^```yaml\n(.*?)^```/gms), ([, block]) => block))
    .filter((block) => start.test(block));
  const examples = filesIn("examples", /dnsform\.yaml$/).map(read);
  expect(blocks.length).toBeGreaterThan(3);
  expect(examples.length).toBeGreaterThan(0);
  for (const text of [...blocks, ...examples]) expect([text, faultsOf(text)]).toEqual([text, []]);
});

test.each([
  "{}",
  '{ "$schema": "manifest.schema.json", "zones": { "example.test": null } }',
  "x-web: &web { A: 192.0.2.1 }\nzones: { example.test: { records: { www: { <<: *web, txt: 1e3 } } } }",
  "zones: { example.test: { ttl: 300, manage: ALL, shared: No, ignore: { types: TXT } } }",
  "backends: { files: { type: ZoneFile, rewrite: yes } }\npolicy: { minTtl: '30' }",
  "groups: { web: { admins: 010 } }",
  withRecords("010: { TXT: [true, no] }", "a: { A: { ttl: 1h, values: 192.0.2.1 } }"),
])("the schema and the reader both accept %j", (text) => {
  expect(errorsOf(text)).toEqual([]);
  expect(faultsOf(text)).toEqual([]);
});

test.each([
  "zone: {}",
  "zones: { example.test: { recods: {} } }",
  "zones: { example.test: { manage: some } }",
  "backends: { bind: { type: rfc2136, sever: 127.0.0.1 } }",
  "policy: { minTTL: 30 }",
  "groups: { web: { members: [a] } }",
  withRecords("a: { A: { value: 192.0.2.1 } }"),
  withRecords("a: 192.0.2.1"),
])("the schema and the reader both refuse %j", (text) => {
  expect(errorsOf(text)).not.toEqual([]);
  expect(faultsOf(text)).not.toEqual([]);
});
