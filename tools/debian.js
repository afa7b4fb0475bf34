const { existsSync, readdirSync } = require("node:fs");
const { delimiter, join } = require("node:path");
const commandByPackage = require("./debian-packages.json");
const { ToolError, folderOf, run } = require("./run");

const POSTGRES = "/usr/lib/postgresql";

/** Servers live in sbin, and PostgreSQL in a folder for each version, which are on few users' PATH. */
function commandFolders() {
  const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES).sort((a, b) => b - a) : [];
  const postgres = versions.map((version) => join(POSTGRES, version, "bin"));
  return [...postgres, ...process.env.PATH.split(delimiter), "/usr/sbin"];
}

/** Installs each listed package whose command is missing, where that needs no password. */
function installDebianPackages() {
  const missing = Object.keys(commandByPackage).filter(
    (name) => !folderOf(commandByPackage[name], commandFolders()),
  );
  if (missing.length === 0) return;

  const install = ["install", "--yes", "--no-install-recommends", ...missing];
  try {
    aptGet(["update"]);
    aptGet(install);
  } catch (error) {
    const commands = missing.map((name) => commandByPackage[name]).join(", ");
    throw new ToolError(
      `The tests need ${commands}, and ${error.message}\n` +
        `On Debian or Ubuntu, run: sudo apt-get ${install.join(" ")}`,
    );
  }
}

function aptGet(args) {
  const command = ["DEBIAN_FRONTEND=noninteractive", "apt-get", ...args];
  if (process.getuid?.() === 0) run("env", command);
  else run("sudo", ["--non-interactive", "env", ...command]);
}

module.exports = { commandFolders, installDebianPackages };
