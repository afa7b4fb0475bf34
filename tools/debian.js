const { existsSync, readdirSync } = require("node:fs");
const { delimiter, isAbsolute, join } = require("node:path");
const commandByPackage = require("./debian-packages.json");
const { ToolError, folderOf, run } = require("./run");

const POSTGRES = "/usr/lib/postgresql";

/** Runs its arguments so that packages start no daemon and, where the kernel allows, look nothing up, as krb5-config would. */
const QUIETLY = `
  policy=/usr/sbin/policy-rc.d
  if [ ! -e $policy ]; then
    trap 'rm -f $policy' EXIT
    trap 'exit 1' HUP INT TERM
    printf '#!/bin/sh\\nexit 101\\n' >$policy && chmod +x $policy
  fi
  if unshare --net true 2>/dev/null; then unshare --net "$@"; else "$@"; fi`;

/** Servers live in sbin, and PostgreSQL in a folder for each version, which are on few users' PATH. */
function commandFolders() {
  const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES).sort((a, b) => b - a) : [];
  const postgres = versions.map((version) => join(POSTGRES, version, "bin"));
  return [...postgres, ...process.env.PATH.split(delimiter), "/usr/sbin"];
}

/** Installs each listed package whose command or file is missing, where that needs no password. */
function installDebianPackages() {
  const isThere = (sign) => (isAbsolute(sign) ? existsSync(sign) : folderOf(sign, commandFolders()));
  const missing = Object.keys(commandByPackage).filter((name) => !isThere(commandByPackage[name]));
  if (missing.length === 0) return;

  const install = ["install", "--yes", "--no-install-recommends", ...missing];
  try {
    asRoot("apt-get", "update");
    asRoot("apt-get", ...install, "--download-only");
    asRoot("sh", "-c", QUIETLY, "sh", "apt-get", ...install, "--no-download");
  } catch (error) {
    const commands = missing.map((name) => commandByPackage[name]).join(", ");
    throw new ToolError(
      `The tests need ${commands}, and ${error.message}\n` +
        `On Debian or Ubuntu, run: sudo apt-get ${install.join(" ")}`,
    );
  }
}

function asRoot(...args) {
  const command = ["DEBIAN_FRONTEND=noninteractive", ...args];
  if (process.getuid?.() === 0) run("env", command);
  else run("sudo", ["--non-interactive", "env", ...command]);
}

module.exports = { commandFolders, installDebianPackages };
