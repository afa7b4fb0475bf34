import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pulumiStack, run } from "../support/pulumi";
import { writeFiles } from "../support/scratch";

export const INSTALL_TIMEOUT_MS = 600_000;

export const install = (source, folder) =>
  run("npm", ["install", "--prefer-offline", "--no-audit", source], folder);

/** What must work in `folder`, however the package got there. The engine is set to download no plugin. */
export function testInstalledPackage(folder) {
  const zoneFile = (zone) => readFileSync(join(folder, "zones", `${zone}.zone`), "utf8");

  test("shares one google-protobuf with @pulumi/pulumi, since two cannot read each other's messages", () => {
    const protobufOf = (name) =>
      createRequire(join(folder, "node_modules", name, "package.json")).resolve("google-protobuf");
    expect(protobufOf("pulumi-dnsform")).toBe(protobufOf("@pulumi/pulumi"));
  });

  test("brings only cookie 1, since npm on Node 20 warns of cookie 2", () => {
    const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
    const copies = Object.keys(packages).filter((path) => path.endsWith("node_modules/cookie"));
    expect(copies.map((path) => packages[path].version)).toEqual([expect.stringMatching(/^1\./)]);
  });

  test("gives npx dnsform", async () => {
    writeFiles(folder, { "dnsform.yaml": "zones: { cli.test: { records: { www: { A: 192.0.2.1 } } } }" });
    const env = { ...process.env, DNSFORM_STORE: undefined };
    await run("npx", ["--no", "dnsform", "apply", "--yes"], folder, env);
    expect(zoneFile("cli.test")).toMatch(/^www\s.*\sA\s+192\.0\.2\.1$/m);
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
}
