const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { ROOT, run } = require("./run");

function isInstalled() {
  const record = join(ROOT, "node_modules/.package-lock.json");
  if (!existsSync(record)) return false;
  const installed = require(record).packages;
  return Object.entries(require("../package-lock.json").packages).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

/** Brings node_modules in line with the lock file, and dist with the source. */
function installAndBuild() {
  if (!isInstalled()) run("npm", ["ci", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund"]);
  run("npm", ["run", "--silent", "build"]);
}

module.exports = { installAndBuild };
