// Builds the portal's pages into dist/portal, so that users install none of their libraries.
const { readFileSync, rmSync, writeFileSync } = require("node:fs");
const { basename, extname, join } = require("node:path");
const { build } = require("esbuild");
const { ROOT } = require("./run");

const SOURCE = "provider/doors/portal/ui";
const OUTPUT = join(ROOT, "dist/portal");

/** Gives the files that went into it. */
async function bundlePortal() {
  rmSync(OUTPUT, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`${SOURCE}/main.tsx`, `${SOURCE}/styles/index.css`],
    outdir: OUTPUT,
    entryNames: "[name]-[hash]",
    loader: { ".svg": "file" },
    bundle: true,
    format: "esm",
    minify: true,
    legalComments: "none",
    metafile: true,
  });
  const named = (extension) =>
    basename(Object.keys(metafile.outputs).find((path) => extname(path) === `.${extension}`));
  const page = readFileSync(join(ROOT, SOURCE, "index.html"), "utf8");
  writeFileSync(
    join(OUTPUT, "index.html"),
    page.replace(/\{(\w+)\}/g, (_, extension) => named(extension)),
  );
  return Object.keys(metafile.inputs);
}

module.exports = { bundlePortal };
