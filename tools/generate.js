// Writes sdk/ from the provider's and the manifest's schemas. With --check, fails if sdk/ differs from what it would write.
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join, relative } = require("node:path");
const { engineEnvironment } = require("./pulumi/environment");
const { goSdk, nodeSdk, pythonSdk } = require("./pulumi/sdks");
const { ROOT, ToolError, main, run } = require("./run");

const SDK = join(ROOT, "sdk");
/** What pip leaves in a folder that it installs. */
const LEFT_BY_PIP = /^(?:build|__pycache__|.*\.egg-info)$/;

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

// From the source, because the build compiles sdk/, which may be missing or broken.
require("ts-node").register({ transpileOnly: true, project: join(ROOT, "tsconfig.json") });
const { DIALECTS } = require("../provider/doors/pulumi/dialects.ts");
const { packageSchema } = require("../provider/doors/pulumi/schema.ts");
const { manifestJsonSchema } = require("../provider/project/json-schema.ts");

function checkSchema(schema) {
  const home = fs.mkdtempSync(join(tmpdir(), "dnsform-"));
  try {
    fs.writeFileSync(join(home, "schema.json"), json(schema));
    run("pulumi", ["schema", "check", "schema.json"], { cwd: home, env: engineEnvironment(home) });
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
}

function generatedFiles(schema) {
  const inFolder = (folder, files) => files.map(([name, text]) => [join(folder, name), text]);
  return new Map([
    ["schema.json", json(schema)],
    ["manifest.schema.json", json(manifestJsonSchema())],
    // The SDK ships inside this package, and reads only its version from the package.json beside it.
    [join("nodejs", "package.json"), json({ version: schema.version })],
    ...inFolder(
      "nodejs",
      nodeSdk(packageSchema(DIALECTS.typescript), packageSchema(DIALECTS.typescriptOutputs)),
    ),
    ...inFolder("python", pythonSdk(packageSchema(DIALECTS.pythonAndGo))),
    ...inFolder("go", goSdk(packageSchema(DIALECTS.pythonAndGo))),
  ]);
}

function filesOnDisk(folder = SDK) {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (LEFT_BY_PIP.test(entry.name)) return [];
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesOnDisk(path) : [[relative(SDK, path), fs.readFileSync(path, "utf8")]];
  });
}

main(() => {
  const schema = packageSchema();
  checkSchema(schema);
  const wanted = generatedFiles(schema);
  const present = new Map(filesOnDisk());
  const names = new Set([...wanted.keys(), ...present.keys()]);
  const stale = [...names].filter((name) => wanted.get(name) !== present.get(name));

  if (process.argv.includes("--check")) {
    if (stale.length === 0) return;
    throw new ToolError(`sdk/ is stale (${stale.join(", ")}). Run npm run generate, and commit the result.`);
  }
  for (const name of stale) {
    const path = join(SDK, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    if (wanted.has(name)) fs.writeFileSync(path, wanted.get(name));
    else fs.rmSync(path);
  }
});
