const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } = require("node:fs");
const { homedir } = require("node:os");
const { basename, join } = require("node:path");
const { run } = require("./run");

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "dnsform");

/** The bin folder of a virtual environment, made once for each content of the file. It appears whole or not at all. */
function pythonEnvironment(requirementsFile) {
  const key = createHash("sha256").update(readFileSync(requirementsFile)).digest("hex").slice(0, 16);
  const link = join(CACHE, `python-${basename(requirementsFile, ".txt")}-${process.arch}-${key}`);
  const bin = join(link, "bin");
  if (existsSync(join(bin, "python"))) return bin;

  console.error(`Installing ${requirementsFile} into ${link}. This happens once.`);
  mkdirSync(CACHE, { recursive: true });
  rmSync(link, { force: true });
  // Its scripts name their own folder, so an environment is linked to, never renamed.
  const folder = mkdtempSync(`${link}.`);
  try {
    run("python3", ["-m", "venv", folder]);
    const quiet = ["--quiet", "--disable-pip-version-check"];
    run(join(folder, "bin", "pip"), ["install", ...quiet, "--requirement", requirementsFile]);
    symlinkSync(folder, link);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    // Another checkout may have finished first.
    if (!existsSync(bin)) throw error;
  }
  return bin;
}

module.exports = { pythonEnvironment };
