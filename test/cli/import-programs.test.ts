import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import fc from "fast-check";
import { stringify } from "yaml";
import { typescript } from "../../provider/doors/cli/programs/typescript";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const APEX = "$TTL 300\n@ SOA ns.example.net. hostmaster 1 2 3 4 5\n@ NS ns.example.net.\n";
const FILES = "backends: { files: { type: zonefile } }";
const many = (count) => Array.from({ length: count }, (_, n) => `h${n} A 192.0.2.1\n`).join("");

/** What a Pulumi program passes to each constructor. */
function evaluate(text) {
  const made = [];
  const maker = (kind) =>
    function (name, inputs, options) {
      made.push({ kind, name, inputs, id: options?.import });
    };
  const sdk = Object.fromEntries(["Provider", "RecordSet", "ZoneRecords"].map((kind) => [kind, maker(kind)]));
  runInThisContext(`(dnsform) => {${text.replace(/^import .*/, "")}}`)(sdk);
  const [provider, ...resources] = made;
  return { settings: provider.inputs, resources };
}

async function imported(format, files, ...flags) {
  const folder = scratch({ "dnsform.yaml": FILES, ...files });
  const args = ["example.test", "--format", format, "-f", join(folder, "dnsform.yaml")];
  const result = await cli(["import", ...args, ...flags.map((flag) => flag.replace(/^\./, folder))]);
  expect(result.status).toBe(0);
  return { ...result, ...(format === "pulumi" && evaluate(result.stdout)) };
}
const live = (records) => ({ "zones/example.test.zone": APEX + records });

test("a zone becomes a resource and an import block for each set", async () => {
  const { stdout } = await imported("terraform", live('www 60 TXT "${a} %{b}"\n'));
  expect(stdout).toContain(`resource "dnsform_record_set" "www_example_test_txt" {
  zone    = "example.test"
  backend = "files"
  name    = "www"
  type    = "TXT"
  ttl     = 60
  values  = ["$\${a} %%{b}"]
}

import {
  to = dnsform_record_set.www_example_test_txt
  id = "files:example.test/www/TXT"
}
`);
});

test("names are identifiers, and no two are the same", async () => {
  const owners = ["a-b", "a.b", "a_b", "1", "*", "wildcard", "0/25", "\\200"];
  const { resources } = await imported("pulumi", live(owners.map((name) => `${name} TXT x\n`).join("")));
  const names = resources.map(({ name }) => name);
  expect(new Set(names).size).toBe(owners.length + 1);
  for (const name of names) expect(name).toMatch(/^[a-z_]\w*$/);
  expect(resources.map(({ id }) => id)).toContain("files:example.test/0%2F25/TXT");
});

test("any text and any key stay as they are in TypeScript", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.constant("__proto__"));
  const property = fc.property(text, text, (key, value) => {
    const printed = typescript.text({ settings: { [key]: [value] }, zones: [] });
    expect(printed).not.toMatch(/(?![\n ])[\p{C}\p{Z}]/u);
    expect(Object.entries(evaluate(printed).settings)).toEqual([[key, [value]]]);
  });
  fc.assert(property, { seed: 19 });
});

test("a large zone is one list", async () => {
  const { resources } = await imported("pulumi", live(many(500)));
  expect(resources).toMatchObject([{ kind: "ZoneRecords", id: "files:example.test" }]);
  expect(resources[0].inputs.records).toHaveLength(501);
});

test.each([
  [
    "a DHCP lease",
    live(`${many(500)}pc A 192.0.2.9\npc DHCID AAIBY2/AuCccgoJbsaxcQc9TUapptP69lOjxfNuVAA2kjEA=\n`),
    [],
  ],
  [
    "a set that the file lacks",
    { ...live(`${many(500)}pc A 192.0.2.9\n`), db: APEX + many(500) },
    ["--from", "./db"],
  ],
])("no list adopts %s, only to delete it", async (_, files, flags) => {
  const { resources, stderr } = await imported("pulumi", files, ...flags);
  expect(resources).toHaveLength(501);
  expect(resources.filter(({ id }) => id.includes("/pc/"))).toEqual([]);
  expect(stderr).toContain("one list would adopt those too");
});

test("of a file's sets, only those that exist are imported", async () => {
  const db = `${APEX}old A 192.0.2.1\nnew A 192.0.2.2\n`;
  const { resources } = await imported("pulumi", { ...live("old A 192.0.2.1\n"), db }, "--from", "./db");
  expect(resources.map(({ id }) => id)).toEqual([
    "files:example.test/@/NS",
    undefined,
    "files:example.test/old/A",
  ]);
});

test("ignore rules and comments come along, in a list", async () => {
  const octodns = `# ours
www: { type: A, value: 192.0.2.1 }
old: { type: A, value: 192.0.2.2, octodns: { ignored: true } }\n`;
  const files = { ...live("www A 192.0.2.1\nold A 192.0.2.2\n"), "example.test.yaml": octodns };
  const { resources, stdout } = await imported("pulumi", files, "--from", "./example.test.yaml");
  expect(resources).toMatchObject([
    { id: "files:example.test/ignore=old=A", inputs: { ignore: [{ name: "old", types: ["A"] }] } },
  ]);
  expect(stdout).toContain("// www.example.test. A: ours\n");
});

const server = { server: "127.0.0.1:1", key: { name: "deploy", secret: "c2VjcmV0IHRleHQ=" } };
test.each([
  [
    "bind",
    {
      backends: { bind: { type: "rfc2136", ...server }, other: { type: "zonefile" } },
      defaultBackend: "bind",
    },
  ],
  ["example.test", { zones: { "example.test": { connection: server } } }],
])("the backend %s comes along, without its secret", async (name, manifest) => {
  const files = { "dnsform.yaml": stringify(manifest), db: APEX };
  const { settings, resources, stderr } = await imported("pulumi", files, "--from", "./db");
  const key = { name: "deploy", secret: { env: "DNS_KEY_DEPLOY" } };
  expect(settings).toEqual({ backends: { [name]: { type: "rfc2136", server: server.server, key } } });
  expect(resources).toMatchObject([{ id: `${name}:example.test/@/NS` }]);
  expect(stderr).toContain("is taken to exist already");
});

test.each([
  ["terraform", ["a_test.zone.tf", "b_test.zone.tf", "providers.tf"]],
  ["pulumi", ["Pulumi.yaml", "index.ts"]],
])("--format %s --out writes a project, and overwrites nothing", async (format, names) => {
  const folder = scratch({ "dnsform.yaml": FILES, "zones/a.test.zone": APEX, "zones/b.test.zone": APEX });
  const out = join(folder, "out");
  const run = () =>
    cli(["import", "--all", "-f", join(folder, "dnsform.yaml"), "--format", format, "--out", out]);
  expect(await run()).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(out)).toEqual(names);
  const last = join(out, names.at(-1));
  expect(readFileSync(last, "utf8")).toContain('"../zones"');
  expect((await run()).status).toBe(0);
  writeFileSync(last, "mine");
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining("nothing was written") });
  expect(readFileSync(last, "utf8")).toBe("mine");
});
