const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join } = require("node:path");
const { ToolError, run } = require("../run");
const { sdkGenerator } = require("./binaries");

/** The SDKs that users generate for themselves: how each is parsed, and how it declares things. */
const OTHER_LANGUAGES = {
  python: {
    parser: ["python3", ["-m", "compileall", "-q", "."]],
    resource: (name) => `class ${name}(pulumi.CustomResource)`,
    function: (name) => `def ${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}(`,
  },
  go: {
    parser: ["gofmt", ["-e", "-w", "."]],
    resource: (name) => `func New${name}(`,
    // Go turns Get into Lookup where a resource's own getter has the name.
    function: (name, resources) => {
      const exported = name[0].toUpperCase() + name.slice(1);
      const taken = resources.some((resource) => exported === `Get${resource}`);
      return `func ${taken ? exported.replace("Get", "Lookup") : exported}(`;
    },
  },
};

/** Pairs of file name and text. */
function generateSdk(language, schema) {
  const options = { input: JSON.stringify(schema), stdio: ["pipe", "pipe", "inherit"] };
  return Object.entries(JSON.parse(run(sdkGenerator(), [language], options)));
}

/** Fails unless the Python and Go SDKs generate, parse, and hold every resource and function. */
function checkOtherSdks(schema) {
  const namesIn = (tokens) => Object.keys(tokens).map((token) => token.split(":").at(-1));
  const resources = namesIn(schema.resources);
  for (const [language, syntax] of Object.entries(OTHER_LANGUAGES)) {
    const files = generateSdk(language, schema);
    parse(files, syntax.parser);
    const missing = [
      ...resources.map(syntax.resource),
      ...namesIn(schema.functions).map((name) => syntax.function(name, resources)),
    ].filter((declaration) => !files.some(([, text]) => text.includes(`\n${declaration}`)));
    if (missing.length > 0) throw new ToolError(`The ${language} SDK lacks: ${missing.join(", ")}`);
  }
}

function parse(files, [command, args]) {
  const folder = mkdtempSync(join(tmpdir(), "dnsform-"));
  try {
    for (const [name, text] of files) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    run(command, args, { cwd: folder });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { checkOtherSdks, generateSdk };
