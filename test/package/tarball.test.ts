import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { pulumiStack, run } from "../support/pulumi";
import { scratch, writeFiles } from "../support/scratch";

const INSTALL_TIMEOUT_MS = 600_000;

const folder = scratch({ "package.json": "{}" });
const zoneFile = (zone) => readFileSync(join(folder, "zones", `${zone}.zone`), "utf8");

let tarball;
beforeAll(async () => {
  const pack = ["pack", "--json", "--silent", "--ignore-scripts", "--pack-destination", folder];
  [tarball] = JSON.parse(await run("npm", pack, ROOT));
  await run("npm", ["install", "--prefer-offline", "--no-audit", `./${tarball.filename}`], folder);
}, INSTALL_TIMEOUT_MS);

test("is small, and holds only what runs", () => {
  const shipped =
    /^(dist\/.*\.(js|d\.ts|json)|plugin\/.*|sdk\/schema\.json|package\.json|README\.md|LICENSE)$/;
  expect(tarball.files.map(({ path }) => path).filter((path) => !shipped.test(path))).toEqual([]);
  expect(tarball.size).toBeLessThan(1_000_000);
});

test("shares one google-protobuf with @pulumi/pulumi, since two cannot read each other's messages", () => {
  const protobufOf = (name) =>
    createRequire(join(folder, "node_modules", name, "package.json")).resolve("google-protobuf");
  expect(protobufOf("pulumi-dnsform")).toBe(protobufOf("@pulumi/pulumi"));
});

test("gives npx dnsform", async () => {
  writeFiles(folder, { "dnsform.yaml": "zones: { cli.test: { records: { www: { A: 192.0.2.1 } } } }" });
  const env = { ...process.env, DNSFORM_STORE: undefined };
  await run("npx", ["--no", "dnsform", "apply", "--yes"], folder, env);
  expect(zoneFile("cli.test")).toMatch(/^www\s.*\sA\s+192\.0\.2\.1$/m);
});

test("gives the SDK's types", async () => {
  writeFiles(folder, {
    "wrong.ts": `import { RecordSet } from "pulumi-dnsform";
      new RecordSet("www", { zone: "a.test", name: "www", type: "A" });`,
  });
  const tsc = [require.resolve("typescript/bin/tsc"), "--noEmit", "--strict", "--skipLibCheck", "wrong.ts"];
  await expect(run("node", [...tsc, "--module", "node16"], folder)).rejects.toThrow(
    "Property 'values' is missing",
  );
});

test("gives pulumi up the SDK and the plugin", async () => {
  writeFiles(folder, {
    "Pulumi.yaml": JSON.stringify({
      name: "installed",
      runtime: { name: "nodejs", options: { typescript: false } },
      plugins: { providers: [{ name: "dnsform", path: "./node_modules/pulumi-dnsform/plugin" }] },
    }),
    "index.js": `const { RecordSet } = require("pulumi-dnsform");
      new RecordSet("www", { zone: "pulumi.test", name: "www", type: "A", values: ["192.0.2.2"] });`,
  });
  const project = await pulumiStack(folder);
  await project.up("--skip-preview");
  expect(zoneFile("pulumi.test")).toMatch(/^www\s.*\sA\s+192\.0\.2\.2$/m);
});
