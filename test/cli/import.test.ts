import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { nameFromLabels } from "../../provider/dns/name";
import { txtFromBytes } from "../../provider/dns/types/txt";
import { loadManifest } from "../../provider/project/load";
import { manifestLines } from "../../provider/project/writer";
import { cli } from "../support/cli";
import { ZONE } from "../support/declare";
import { scratch } from "../support/scratch";
import { project } from "./project";

async function imported(name, text) {
  const folder = scratch({ [name]: text });
  return cli(["import", "example.test", "--from", join(folder, name), "-f", join(folder, "none.yaml")]);
}

test("a master file becomes a tidy, sorted manifest", async () => {
  const { stdout } = await imported(
    "db",
    `$TTL 300
@ SOA ns1 hostmaster 1 2 3 4 5
www 60 A 192.0.2.2
    60 A 192.0.2.1
010 TXT "a: b"
*.app CNAME www
@ NS ns1
`,
  );
  expect(stdout).toBe(`zones:
  example.test:
    manage: all
    ttl: 300
    records:
      "@":
        SOA: ns1.example.test. hostmaster.example.test. 1 2 3 4 5
        NS: ns1.example.test.
      "010":
        TXT: "a: b"
      "*.app":
        CNAME: www.example.test.
      www:
        A: { ttl: 60, values: [192.0.2.1, 192.0.2.2] }
`);
});

test("an octoDNS file keeps every value, and what DNS cannot hold is ignored with a warning", async () => {
  const { stdout, stderr } = await imported(
    "example.test.yaml",
    String.raw`---
? ''
: - { type: MX, values: [{ exchange: mail.example.test., preference: 10 }, { value: b.example.net., priority: 20 }] }
  - { type: CAA, value: { tag: issue, value: 'ca.example; a=b' } }
  - { type: ALIAS, value: cdn.example.net. }
  - { type: HTTPS, value: { svcpriority: 1, targetname: ., svcparams: { alpn: [h2, h3], no-default-alpn: null } } }
_dmarc: { type: TXT, ttl: 60, value: 'v=DMARC1\; p=none' }
_sip._tcp: { type: SRV, value: { port: 5060, priority: 0, target: pbx.example.test., weight: 5 } }
example.test: { type: A, value: 192.0.2.1 }
old: { type: DS, value: { flags: 0, protocol: 13, algorithm: 2, public_key: ${"ab".repeat(32)} } }
`,
  );
  for (const line of [
    "MX: [10 mail.example.test., 20 b.example.net.]",
    `CAA: '0 issue "ca.example; a=b"'`,
    "no-default-alpn",
    "TXT: { ttl: 60, values: v=DMARC1; p=none }",
    "SRV: 0 5 5060 pbx.example.test.",
    "example.test.example.test.:",
    "DS: 0 13 2 ABAB",
  ]) {
    expect(stdout.toLowerCase()).toContain(line.toLowerCase());
  }
  expect(stderr).toMatch(/example.test.yaml:5:\d+: example.test. ALIAS/);
  expect(await project(stdout).run("validate")).toMatchObject({ status: 0 });
});

test("the file of another zone is refused", async () => {
  const result = await imported("db", "other.test. 60 SOA a. b. 1 2 3 4 5\nwww 60 A 192.0.2.1\n");
  expect(result).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("this is the zone other.test."),
  });
});

test("a secret in the manifest is not printed", async () => {
  const key = { name: "deploy", secret: "c2VjcmV0c2VjcmV0" };
  const backends = { files: { type: "zonefile" }, bind: { type: "rfc2136", server: "127.0.0.1:1", key } };
  const dns = project({ backends, zones: { "example.test": { backend: "files" } } });
  await dns.apply();
  const { stdout, stderr } = await dns.run("import example.test");
  expect(stdout + stderr).not.toContain(key.secret);
  expect(stdout).toContain("env: DNS_KEY_DEPLOY");
  dns.declare(stdout);
  expect((await dns.run("plan")).stdout).toContain("No changes.");
  expect(await dns.run("import other.test --backend files")).toMatchObject({ status: 1, stdout: "" });
});

test("any names and texts are read back as they were written", () => {
  const file = join(scratch(), "dnsform.yaml");
  const awkward = fc.constantFrom(
    "null",
    "~",
    "<<",
    "no",
    "1e3",
    "010",
    "__proto__",
    "@",
    "a: b",
    "a #b",
    "- a",
    "a,b",
    "'",
    "a ",
    "",
    "a:",
    "\\# 1",
  );
  const text = fc.oneof(awkward, fc.string(), fc.string({ unit: "binary" }));
  const label = text.map((typed) => Buffer.from(typed).toString("latin1").slice(0, 63) || "x");
  const set = fc
    .record({ label, ttl: fc.nat(2), texts: fc.uniqueArray(text, { minLength: 1, maxLength: 3 }) })
    .map(({ label, ttl, texts }) => ({
      name: nameFromLabels([label, "example", "test"]),
      type: "TXT",
      ttl,
      rdata: texts.map((typed) => txtFromBytes(Buffer.from(typed))).sort(),
    }));
  const roundTrip = fc.property(fc.uniqueArray(set, { selector: ({ name }) => name }), (sets) => {
    writeFileSync(file, [...manifestLines({}, ZONE, {}, sets)].join("\n"));
    const [read] = loadManifest(file).declared.records;
    expect(sets.map((one) => read.sets.get(one))).toMatchObject(sets);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});

test.each([
  ["--key deploy.key", "add --server HOST"],
  ["--server 127.0.0.1:1 -f dnsform.yaml", "cannot be used with"],
  ["--server 127.0.0.1:1 --key no-such.key", "no-such.key"],
])("import %s is refused", async (flags, cause) => {
  const result = await cli(["import", "example.test", ...flags.split(" ")]);
  expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(cause) });
});
