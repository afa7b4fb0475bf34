const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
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

const importDirection = floors.flatMap((rooms, floor) =>
  rooms.map((room) => {
    const forbidden = floors
      .slice(0, floor + 1)
      .flat()
      .filter((other) => other !== room);
    const pattern = {
      regex: `^(\\.\\./)+(${forbidden.join("|")})(/|$)`,
      message: "Imports point down the list in docs/architecture.md.",
    };
    return {
      files: [`provider/${room}/**/*.ts`],
      rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
    };
  }),
);

module.exports = defineConfig(
  { ignores: ["dist/", "sdk/", ".cache/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["provider/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ["**/*.js", "plugin/pulumi-resource-dnsform"], languageOptions: { sourceType: "commonjs" } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  importDirection,
);
