import { chmodSync, cpSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "yaml";
import publishedSchema from "../../sdk/schema.json";
import { hostsFolder } from "../../tools/pulumi/binaries";
import { engineEnvironment } from "../../tools/pulumi/environment";
import { goPrograms } from "../../tools/pulumi/go-programs";
import { generateSdk } from "../../tools/pulumi/sdks";
import { pythonEnvironment } from "../../tools/python";
import { ROOT } from "../../tools/run";
import { resource, yamlStack } from "../pulumi/yaml-stack";
import { startBind } from "../support/bind";
import { fileModule, heldIn, installKitIn } from "../support/file-module";
import { pulumiStack, run } from "../support/pulumi";
import { startRoute53Double } from "../support/route53-double";
import { scratch, writeFiles } from "../support/scratch";
import { vaultDouble } from "../support/vault-double";

const python = join(pythonEnvironment(join(ROOT, "tools/requirements/pulumi.txt")), "python");
const textOf = (path) => readFileSync(join(ROOT, path), "utf8");
const inPython = (path, packages) => ({
  runtime: "python",
  files: { "__main__.py": textOf(path) },
  env: { PULUMI_PYTHON_CMD: python, PYTHONPATH: packages },
});

/** The pinned host reads the `binary` option only from a flag, which the engine no longer passes. */
function inGo(name) {
  const [host, binary] = ["pulumi-language-go", join(goPrograms(), name)];
  const hosts = scratch({
    [host]: `#!/bin/sh\nexec "${join(hostsFolder(), host)}" -binary "${binary}" "$@"\n`,
  });
  chmodSync(join(hosts, host), 0o755);
  return { runtime: { name: "go", options: { binary } }, hosts };
}

const sdk = scratch();
beforeAll(() => {
  // pip builds in the folder that it is given.
  const copy = scratch();
  cpSync(join(ROOT, "sdk/python"), copy, { recursive: true });
  const offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"];
  return run(python, ["-m", "pip", "install", ...offline, "--target", sdk, copy], copy);
});

let bind;
beforeEach(async () => {
  const config = "allow-update { key deploy; }; allow-transfer { 127.0.0.1; };";
  bind = await startBind({ zones: { "example.test": "", "none.test": "", "keyless.test": { config } } });
});
afterEach(() => bind.stop());

async function stackOf({ runtime, files = {}, env = {}, hosts = hostsFolder() }, more = {}) {
  const plugins = { providers: [{ name: "dnsform", path: join(ROOT, "plugin") }] };
  const folder = scratch({ ...files, "Pulumi.yaml": JSON.stringify({ name: "program", runtime, plugins }) });
  const PATH = [engineEnvironment(folder).PATH, hosts].join(delimiter);
  const stack = await pulumiStack(
    folder,
    { ...env, ...more, PATH, DNS_KEY: bind.key.secret },
    await vaultDouble(),
  );
  const outputs = async () => parse(await stack.pulumi("stack", "output", "--json", "--show-secrets"));
  return { ...stack, outputs };
}

test.each([
  ["Python", () => inPython("examples/python/__main__.py", sdk)],
  ["Go", () => inGo("dnsform-go")],
])("the %s example passes up, an empty preview and destroy", async (_, program) => {
  const records = async () => (await bind.axfr("example.test")).filter((line) => !line.includes(" SOA "));
  const before = await records();
  const stack = await stackOf(program());

  await stack.up("--config", `server=${bind.server}`);
  expect((await records()).filter((line) => !before.includes(line)).sort()).toEqual([
    "docs.example.test. 3600 CNAME www.example.test.",
    'example.test. 600 TXT "v=spf1 -all"',
    "www.example.test. 300 A 192.0.2.1",
    "www.example.test. 300 A 192.0.2.2",
  ]);
  expect(await stack.outputs()).toEqual({
    website: "www.example.test.",
    addresses: ["192.0.2.1", "192.0.2.2"],
    alias: ["www.example.test."],
  });

  expect(await stack.pulumi("preview", "--expect-no-changes")).toContain("5 unchanged");
  await stack.pulumi("destroy", "--yes", "--skip-preview");
  expect(await records()).toEqual(before);
});

test("a YAML program gives values as one string or a list, and reads a transferConnection's field", async () => {
  const stack = await yamlStack(bind.backend);
  const { server, key } = bind;
  const address = (name, values) => ({ name, type: "A", values });
  const records = [address("one", "192.0.2.2"), address("two", ["192.0.2.3"])];
  await stack.deploy({
    zone: resource("Zone", {
      name: "none.test",
      connection: { server, key },
      transferConnection: { server },
    }),
    www: resource("RecordSet", { zone: "example.test", ...address("www", "192.0.2.1") }),
    rest: resource("ZoneRecords", { zone: "example.test", records }),
    note: resource("RecordSet", {
      zone: "example.test",
      name: "note",
      type: "TXT",
      values: "${zone.transferConnection.server}",
    }),
  });
  const answers = await Promise.all(
    ["www", "one", "two"].map((name) => bind.dig(`${name}.example.test`, "A")),
  );
  expect(answers).toEqual([["192.0.2.1"], ["192.0.2.2"], ["192.0.2.3"]]);
  expect(await bind.dig("note.example.test", "TXT")).toEqual([`"${server}"`]);
});

describe("every union goes in and comes back", () => {
  const UNIONS = "test/sdks/fixtures/unions.py";
  const settings = "settings: z.strictObject({ api_token: kit.secretSchema, port: z.int() }),";

  let aws;
  beforeEach(async () => (aws = await startRoute53Double("aws.test.")));
  afterEach(() => aws.stop());

  async function expectUnions(program, more = {}) {
    const stack = await stackOf(program, {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith("AWS_"))),
      SERVER: bind.server,
      KEY_FILE: bind.keyFile,
      ROUTE53: aws.backend.endpoint,
      ...more,
    });
    writeFiles(stack.folder, {
      secret: bind.key.secret,
      "own.mjs": fileModule({ esm: true, top: settings }),
    });
    installKitIn(stack.folder);
    const printed = await stack.up("--skip-preview");

    for (const name of ["www.none.test", "www.keyless.test", "file.example.test"])
      expect(await bind.dig(name, "A")).toEqual(["192.0.2.1"]);
    expect(heldIn(stack.folder)).toEqual(["www.a.test. A 192.0.2.1"]);
    expect(aws.records("api", "A")).toEqual([
      "main_site PRIMARY 60 192.0.2.1",
      "spare SECONDARY 60 192.0.2.2",
    ]);
    expect(await stack.outputs()).toEqual({
      none: "none",
      keyless: { key: "none" },
      access: "Write",
      route: ["192.0.2.1"],
      listed: ["192.0.2.1"],
    });
    return printed;
  }

  test("in Go", async () => void (await expectUnions(inGo("unions"))));

  test("in Python", async () => {
    expect(await expectUnions(inPython(UNIONS, sdk))).toContain("combined www");
  });

  test("in a Python SDK that a user generates from the published schema", async () => {
    const own = scratch(Object.fromEntries(generateSdk("python", publishedSchema)));
    // The installed SDK behind it supplies only pip's record of the version.
    await expectUnions(inPython(UNIONS, [own, sdk].join(delimiter)), { OWN_SDK: "true" });
  });
});
