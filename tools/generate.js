// Writes sdk/ from the provider's and the manifest's schemas. With --check, fails if sdk/ differs from what it would write,
// or if the schema does not give sound Python and Go SDKs.
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join, relative } = require("node:path");
const { engineEnvironment } = require("./pulumi/environment");
const { checkOtherSdks, generateSdk } = require("./pulumi/sdks");
const { ROOT, ToolError, main, run } = require("./run");

const SDK = join(ROOT, "sdk");

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

function currentSchema() {
  // From the source, because the build compiles sdk/, which may be missing or broken.
  require("ts-node").register({ transpileOnly: true, project: join(ROOT, "tsconfig.json") });
  return require("../provider/doors/pulumi/schema.ts").packageSchema();
}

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
  const sources = generateSdk("nodejs", schema).filter(([name]) => name.endsWith(".ts"));
  return new Map([
    ["schema.json", json(schema)],
    ["manifest.schema.json", json(require("../provider/project/json-schema.ts").manifestJsonSchema())],
    // The SDK ships inside this package, and reads only its version from the package.json beside it.
    [join("nodejs", "package.json"), json({ version: schema.version })],
    ...sources.map(([name, text]) => [join("nodejs", name), text]),
  ]);
}

function filesOnDisk(folder = SDK) {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesOnDisk(path) : [[relative(SDK, path), fs.readFileSync(path, "utf8")]];
  });
}

main(() => {
  const schema = currentSchema();
  checkSchema(schema);
  const wanted = generatedFiles(schema);
  const present = new Map(filesOnDisk());
  const names = new Set([...wanted.keys(), ...present.keys()]);
  const stale = [...names].filter((name) => wanted.get(name) !== present.get(name));

  if (process.argv.includes("--check")) {
    checkOtherSdks(schema);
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
