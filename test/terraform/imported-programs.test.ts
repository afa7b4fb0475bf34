import { join } from "node:path";
import fc from "fast-check";
import { stringify } from "yaml";
import { hcl } from "../../provider/doors/cli/programs/hcl";
import { project } from "../cli/project";
import { startBind } from "../support/bind";
import { cli } from "../support/cli";
import { CLOUDFLARE_TOKEN, startCloudflare } from "../support/cloudflare-double";
import { terraformShell } from "../support/installed-terraform";
import { pulumiProject } from "../support/pulumi";
import { startRoute53Double } from "../support/route53-double";
import { scratch, writeFiles } from "../support/scratch";

const AWKWARD = String.raw`
template TXT "${"$"}{a} %{b} $${"$"}{c} \" \\ ${"`"}"
control TXT "a\010b\000"
accents TXT "caf\195\169"
accents TXT "cafe\204\129"
* MX 10 ns1
0/25 TYPE65280 \# 2 beef
`;
const LARGE = Array.from({ length: 1001 }, (_, n) => `h${n} A 192.0.2.1\n`).join("");

let bind;
beforeAll(async () => {
  const zones = { "small.test": AWKWARD, "large.test": AWKWARD + LARGE, "ignoring.test": "old TXT theirs" };
  bind = await startBind({ zones });
});
afterAll(() => bind.stop());

const shell = terraformShell();

/** Seven single sets, a large list and one with an ignore rule. */
async function importInto(out, format) {
  const zoneFile = (zone) => bind.digRaw(zone, "AXFR");
  const source = scratch({
    "dnsform.yaml": stringify({ backends: { bind: { ...bind.backend, key: { file: bind.keyFile } } } }),
    "zones/small.test.zone": await zoneFile("small.test"),
    "zones/large.test.zone": await zoneFile("large.test"),
    "zones/ignoring.test.yaml": stringify({
      "": { type: "NS", value: "ns1.ignoring.test.", ttl: 3600 },
      ns1: { type: "A", value: "192.0.2.53", ttl: 3600 },
      old: { type: "TXT", value: "theirs", octodns: { ignored: true } },
    }),
  });
  const from = ["--from", join(source, "zones"), "-f", join(source, "dnsform.yaml")];
  expect(await cli(["import", ...from, "--format", format, "--out", out])).toMatchObject({ status: 0 });
}

test("Terraform adopts what import writes, with no change", async () => {
  const folder = scratch();
  await importInto(folder, "terraform");
  await cli(["terraform", "install", folder]);
  expect(
    await shell("terraform fmt -check -diff; terraform init; terraform apply -auto-approve", folder),
  ).toContain("9 imported, 0 added, 0 changed, 0 destroyed");
  expect(await shell("terraform plan -detailed-exitcode", folder)).toContain("No changes.");
});

test("Pulumi adopts what import writes, with no change", async () => {
  const stack = await pulumiProject("nodejs");
  await importInto(stack.folder, "pulumi");
  const printed = await stack.up("--skip-preview");
  expect(printed).toContain("9 imported");
  expect(printed).not.toMatch(/updated|replaced/);
  await stack.pulumi("preview", "--expect-no-changes");
});

const routing = {
  blueSky: { weight: 1, values: "192.0.2.1", healthCheck: "abc" },
  "a b": { weight: 0, values: "192.0.2.2" },
};
test.each([
  [
    "Cloudflare",
    () => startCloudflare({ "example.test": [] }),
    { www: { A: { values: "192.0.2.1", proxied: true }, TXT: { values: "x", ttl: "auto" } } },
    /proxied += true.*auto_ttl += true/s,
  ],
  [
    "Route 53",
    () => startRoute53Double("example.test."),
    { www: { A: { routing } } },
    /blueSky += .*health_check/s,
  ],
])("the value options of %s come along", async (_, start, records, options) => {
  const host = await start();
  try {
    const dns = project({ backends: { myHost: host.backend }, zones: { "example.test": { records } } });
    await dns.apply();
    const { stdout } = await dns.run("import example.test --format terraform");
    expect(stdout).toMatch(options);
    writeFiles(dns.folder, { "main.tf": stdout });
    await cli(["terraform", "install", dns.folder]);
    // The double's made-up credentials, which also keep the SDK from looking for others.
    const aws = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith("AWS_")));
    const shell = terraformShell({ ...aws, CLOUDFLARE_API_TOKEN: CLOUDFLARE_TOKEN });
    expect(await shell("terraform fmt -check -diff; terraform init; terraform plan", dns.folder)).toMatch(
      /Plan: [23] to import, 0 to add, 0 to change, 0 to destroy/,
    );
  } finally {
    await host.stop();
  }
});

test("any text and any key stay as they are in HCL", async () => {
  const signs = fc.string({ unit: fc.constantFrom(...'$%{}~"\\a\n'), maxLength: 8 });
  const text = fc.oneof(signs, signs, fc.string({ unit: "binary" }), fc.constantFrom("for", "null"));
  const pairs = fc.sample(fc.tuple(text, text), { seed: 19, numRuns: 1000 });
  const settings = pairs.map(([key, value]) => ({ [key.normalize()]: value.normalize() }));
  const printed = hcl.text({ settings: { settings }, zones: [] }).replace(/.*provider "dnsform"/s, "locals");
  const folder = scratch();
  writeFiles(folder, { "main.tf": printed });
  const encoded = await shell("echo 'base64encode(jsonencode(local.settings))' | terraform console", folder);
  expect(JSON.parse(Buffer.from(JSON.parse(encoded), "base64").toString())).toEqual(settings);
});
