const { readdirSync } = require("node:fs");
const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const { createNodeResolver, importX } = require("eslint-plugin-import-x");
const reactHooks = require("eslint-plugin-react-hooks");
const globals = require("globals");
const typescript = require("typescript-eslint");

// A room may import only from the floors below its own.
const floors = [
  ["doors"],
  ["resources"],
  ["server"],
  ["project"],
  ["vinyldns"],
  ["core"],
  ["backends", "store"],
  ["planner"],
  ["model"],
  ["dns"],
  ["base"],
];

const upwards = floors.flatMap((rooms, floor) =>
  rooms.flatMap((room) =>
    floors
      .slice(0, floor + 1)
      .flat()
      .filter((other) => other !== room)
      .map((from) => ({
        target: room,
        from,
        message: "Imports point down the list in docs/architecture.md.",
      })),
  ),
);

const pastTheService = [
  { from: "store", message: "A door leaves the store to the service." },
  { from: ["planner/rules", "planner/check-records.ts"], message: "A door leaves the rules to the service." },
  { from: "server", except: ["server.ts", "refusal.ts"], message: "A door calls server/server.ts." },
].map((zone) => ({ target: "doors", ...zone }));

// Our own backends have what anyone's has. Those that speak DNS itself, or write its files, also have that code.
const SPEAK_DNS = ["rfc2136", "zonefile"];
const pastTheKit = readdirSync(`${__dirname}/provider/backends`, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !["kit", "module"].includes(entry.name))
  .map(({ name }) => ({
    target: `backends/${name}`,
    from: ".",
    except: [
      `backends/${name}`,
      "backends/kit/index.ts",
      `model/backend-settings/${name}.ts`,
      ...(SPEAK_DNS.includes(name) ? ["dns", "base"] : []),
    ],
    message: "A backend imports only the kit and its own settings.",
  }));

const imports = {
  files: ["provider/**/*.{ts,tsx}"],
  plugins: { "import-x": importX },
  settings: {
    // Without these, the plugin passes over TypeScript files in silence.
    "import-x/extensions": [".ts", ".tsx"],
    "import-x/resolver-next": [
      createNodeResolver({ extensions: [".ts", ".tsx"], extensionAlias: { ".js": [".ts"] } }),
    ],
  },
  rules: {
    "import-x/no-restricted-paths": [
      "error",
      { basePath: `${__dirname}/provider`, zones: [...upwards, ...pastTheService, ...pastTheKit] },
    ],
    "import-x/no-cycle": ["error", { includeTypes: true, ignoreExternal: true }],
    "no-restricted-syntax": [
      "error",
      {
        selector: "TSImportType[source.value=/^[.]/]",
        message: "Use `import type`, which the rules on imports can see.",
      },
    ],
  },
};

module.exports = defineConfig(
  { ignores: ["dist/", "sdk/", ".cache/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,tsx}"], extends: [typescript.configs.recommended] },
  {
    files: ["provider/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ["**/*.js", "plugin/pulumi-resource-", "plugin/pulumi-resource-dnsform"],
    languageOptions: { sourceType: "commonjs" },
  },
  {
    files: ["provider/doors/portal/ui/**/*.{ts,tsx}"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  imports,
);
