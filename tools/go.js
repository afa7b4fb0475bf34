const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } = require("node:fs");
const { homedir } = require("node:os");
const { join } = require("node:path");
const { ToolError, folderOf, run } = require("./run");

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "dnsform");

/** A file's text, by its path from tools/. */
const read = (file) => readFileSync(join(__dirname, file), "utf8");

/** A folder that `build` fills once for each content of `sources`, a go.mod first. It appears whole or not at all. */
function cached(name, sources, build) {
  const key = createHash("sha256").update(sources.map(read).join("\0")).digest("hex").slice(0, 16);
  const folder = join(CACHE, `${name}-${process.platform}-${process.arch}-${key}`);
  if (existsSync(folder)) return folder;

  if (!folderOf("go")) {
    const [, version] = /^go (\S+)/m.exec(read(sources[0]));
    throw new ToolError(`Building ${name} needs Go ${version} or later on PATH: https://go.dev/doc/install`);
  }
  console.error(`Building ${name} into ${folder}. This happens once, and may take several minutes.`);
  mkdirSync(CACHE, { recursive: true });
  const unfinished = mkdtempSync(`${folder}.tmp-`);
  try {
    build(unfinished);
    renameSync(unfinished, folder);
  } catch (error) {
    // Another checkout may have finished first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
  return folder;
}

function goBuild(module, folder, args) {
  run("go", ["build", "-buildvcs=false", "-o", `${folder}/`, ...args], { cwd: join(__dirname, module) });
}

module.exports = { cached, goBuild, read };
