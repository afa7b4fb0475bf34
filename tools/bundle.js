// Joins the command into one file. Finding and compiling 300 modules took longer than planning 1,000 sets.
const { chmodSync, readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { build } = require("esbuild");
const { dependencies, optionalDependencies } = require("../package.json");
const { ROOT } = require("./run");

/** What every run loads. The rest stays outside, and is loaded by the commands that need it. */
const BUNDLED = ["commander", "dns-packet", "ipaddr.js", "js-yaml", "picocolors", "zod"];
const OUTPUT = join(ROOT, "dist/dnsform.js");

/** zod speaks 50 languages, and dnsform one. */
const englishOnly = {
  name: "english-only",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

function licences(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...folders].sort().map((folder) => {
    const file = readdirSync(join(ROOT, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(ROOT, folder, file), "utf8")}`;
  });
}

async function bundle() {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["provider/doors/cli/main.ts"],
    outfile: OUTPUT,
    bundle: true,
    platform: "node",
    target: "node20",
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !BUNDLED.includes(name),
    ),
    supported: { "dynamic-import": false },
    // Names are kept, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [englishOnly],
    metafile: true,
  });
  chmodSync(OUTPUT, 0o755);
  writeFileSync(
    join(ROOT, "dist/THIRD-PARTY.txt"),
    `dnsform.js includes these packages.\n\n${licences(Object.keys(metafile.inputs)).join("\n\n")}`,
  );
}

bundle().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
