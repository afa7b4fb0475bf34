import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../support/scratch";

const ROOT = join(__dirname, "../..");
const EXPORTS = "export const thing = 1;\nexport type Thing = number;\n";
const FORMS = {
  static: (path) => `import { thing } from "${path}";\nexport const copy = thing;\n`,
  "type-only": (path) => `import type { Thing } from "${path}";\nexport type Copy = Thing;\n`,
  dynamic: (path) => `export const load = () => import("${path}");\n`,
  suffixed: (path) => `export { thing as copy } from "${path}.js";\n`,
  "re-exporting": (path) => `export { thing as copy } from "${path}";\n`,
};

// A folder, the file that it imports, and the report.
const PATHS = [
  ["resources", "doors/target", /point down/],
  ["project", "server/server", /point down/],
  ["base", "dns/target", /point down/],
  ["backends", "store/target", /point down/],
  ["store", "backends/target", /point down/],
  ["doors", "store/target", /leaves the store/],
  ["doors", "planner/rules/target", /leaves the rules/],
  ["doors", "planner/check-records", /leaves the rules/],
  ["doors", "server/queue/server", /calls server\/server.ts/],
  ["doors", "server/server"],
  ["doors", "server/refusal"],
  ["doors", "planner/target"],
  ["core", "store/target"],
  ["backends/cloud", "backends/kit/index"],
  ["backends/cloud", "model/backend-settings/cloud"],
  ["backends/cloud", "model/backend-settings/other", /only the kit/],
  ["backends/cloud", "backends/kit/target", /only the kit/],
  ["backends/cloud", "dns/target", /only the kit/],
  ["backends/zonefile", "dns/target"],
  ["backends/zonefile", "backends/target", /only the kit/],
];

const files = { "core/inline.ts": 'export type Copy = import("../doors/target").Thing;\n' };
for (const [form, write] of Object.entries(FORMS)) {
  PATHS.forEach(([folder, target], index) => {
    files[`${target}.ts`] = EXPORTS;
    files[`${folder}/${form}-${index}.ts`] = write(`${folder.replace(/[^/]+/g, "..")}/${target}`);
  });
  files[`model/${form}-there.ts`] = EXPORTS + write(`./${form}-back`);
  files[`model/${form}-back.ts`] = EXPORTS + write(`./${form}-there`);
}

let reportsOn;
beforeAll(() => {
  const folder = scratch({
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`provider/${name}`, text])),
    "eslint.config.js": readFileSync(join(ROOT, "eslint.config.js")),
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es2023"], types: [] } }),
    "package.json": "{}",
  });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const eslint = [join(ROOT, "node_modules/eslint/bin/eslint.js"), "--format=json", "provider"];
  const results = JSON.parse(spawnSync(process.execPath, eslint, { cwd: folder, encoding: "utf8" }).stdout);
  reportsOn = (name) =>
    results
      .find(({ filePath }) => filePath === join(folder, "provider", name))
      .messages.map(({ message }) => message);
});

describe.each(Object.keys(FORMS))("a %s import", (form) => {
  test.each(PATHS.map(([folder, target, report], index) => ({ folder, target, report, index })))(
    "of $target in $folder",
    ({ folder, report, index }) => {
      expect(reportsOn(`${folder}/${form}-${index}.ts`)).toEqual(
        report ? [expect.stringMatching(report)] : [],
      );
    },
  );

  test("cannot close a circle", () => {
    expect(reportsOn(`model/${form}-there.ts`)).toEqual([expect.stringMatching(/cycle/)]);
  });
});

test("an inline import of a type cannot slip past those rules", () => {
  expect(reportsOn("core/inline.ts")).toEqual([expect.stringMatching(/Use `import type`/)]);
});
