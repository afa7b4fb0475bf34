const { spawnSync } = require("node:child_process");
const { accessSync, constants } = require("node:fs");
const { delimiter, join } = require("node:path");

const ROOT = join(__dirname, "..");

/** A failure whose message says all that the reader needs. */
class ToolError extends Error {}

/** Runs a command to its end, by default in the checkout and on this terminal. Returns what was piped. */
function run(command, args, options = {}) {
  const { error, status, signal, stdout } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: "inherit",
    encoding: "utf8",
    maxBuffer: Infinity,
    ...options,
  });
  if (status === 0) return stdout;
  const cause = error?.message ?? signal ?? `exit status ${status}`;
  throw new ToolError(`\`${[command, ...args].join(" ")}\` failed: ${cause}`);
}

/** The first of the folders, by default those on PATH, that holds the command. */
function folderOf(command, folders = process.env.PATH.split(delimiter)) {
  return folders.find((folder) => {
    try {
      accessSync(join(folder, command), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

async function main(script) {
  try {
    await script();
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  }
}

module.exports = { ROOT, ToolError, folderOf, main, run };
