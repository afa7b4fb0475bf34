const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } = require("node:fs");
const { homedir } = require("node:os");
const { join } = require("node:path");
const { ToolError, folderOf, run } = require("../run");

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "dnsform");
const PINS = ["engine/go.mod", "engine/go.sum", "node-host/go.mod", "node-host/go.sum"];
const VERSION_SYMBOL = "github.com/pulumi/pulumi/sdk/v3/go/common/version.Version";

const read = (file) => readFileSync(join(__dirname, file), "utf8");

/** The folder of `pulumi` and its language hosts: the one on PATH, or else a build of the pinned modules. */
function engineFolder() {
  return (
    folderOf("pulumi") ??
    cached("pulumi", PINS, (folder) => {
      const [, version] = /pulumi\/pkg\/v3 (v\S+)/.exec(read("engine/go.mod"));
      goBuild("engine", folder, ["-ldflags", `-X ${VERSION_SYMBOL}=${version}`, "tool"]);
      goBuild("node-host", folder, ["tool"]);
    })
  );
}

/** Always the pinned generator, so that sdk/ does not depend on whose `pulumi` wrote it. */
function sdkGenerator() {
  const build = (folder) => goBuild("engine", folder, ["./gen-sdk"]);
  return join(cached("gen-sdk", [...PINS, "engine/gen-sdk/main.go"], build), "gen-sdk");
}

/** A folder that `build` fills once for each content of `sources`. It appears whole or not at all. */
function cached(name, sources, build) {
  const key = createHash("sha256").update(sources.map(read).join("\0")).digest("hex").slice(0, 16);
  const folder = join(CACHE, `${name}-${process.platform}-${process.arch}-${key}`);
  if (existsSync(folder)) return folder;

  if (!folderOf("go")) {
    const [, version] = /^go (\S+)/m.exec(read("engine/go.mod"));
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

module.exports = { engineFolder, sdkGenerator };
