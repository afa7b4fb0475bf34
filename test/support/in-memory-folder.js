const { spawnSync } = require("node:child_process");
const { chmodSync, existsSync, mkdtempSync, rmSync, statfsSync, writeFileSync } = require("node:fs");
const { freemem } = require("node:os");
const { join } = require("node:path");

const SHARED_MEMORY = "/dev/shm";
/** Several tests install every package at once. */
const BYTES_NEEDED = 6 * 2 ** 30;

/** A temporary folder in which `fsync` costs nothing, removed when this process ends. Not every machine has room for one. */
function inMemoryFolder() {
  if (!existsSync(SHARED_MEMORY)) return undefined;
  const { bavail, bsize } = statfsSync(SHARED_MEMORY);
  if (Math.min(bavail * bsize, freemem()) < BYTES_NEEDED) return undefined;

  const folder = mkdtempSync(join(SHARED_MEMORY, "t"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  // As /tmp, since PostgreSQL runs as another user.
  chmodSync(folder, 0o1777);
  return runsPrograms(folder) ? folder : undefined;
}

/** Containers often mount it with `noexec`. */
function runsPrograms(folder) {
  const program = join(folder, "probe");
  writeFileSync(program, "#!/bin/sh\n", { mode: 0o700 });
  return spawnSync(program).status === 0;
}

module.exports = { inMemoryFolder };
