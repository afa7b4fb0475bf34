import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { systemCodeOf, UserError } from "../../base/problems";

const ABANDONED_AFTER_MS = 60_000;
const GIVE_UP_AFTER_MS = 180_000;
const RETRY_MS = 25;
const DRAFT_NAME = /^(\d+)@(.*)@[^@]+$/;

/**
 * Runs `work` while no other run may replace `file`. It gets the path of an empty draft, which it
 * may fill and rename over the file.
 *
 * The lock is a folder beside the file, held for as long as the draft is in it. A dead run's lock is
 * freed by deleting its draft. That is safe even if the run was only slow: it has nothing left to rename.
 */
export async function withFileLock(file: string, work: (draft: string) => void): Promise<void> {
  const lock = join(dirname(file), `.${basename(file)}.lock`);
  const draftName = `${process.pid}@${thisHost()}@${randomUUID()}`;
  const deadline = Date.now() + GIVE_UP_AFTER_MS;
  while (!tryLock(lock, draftName)) {
    freeIfAbandoned(lock);
    if (Date.now() > deadline) {
      throw new UserError({
        code: "ZoneFileLocked",
        message: `other runs have held the lock ${lock} for ${GIVE_UP_AFTER_MS / 1000} seconds`,
        fix: "try again when they have finished",
      });
    }
    await pause(RETRY_MS * (1 + Math.random()));
  }
  try {
    work(join(lock, draftName));
  } finally {
    release(lock, draftName);
  }
}

function tryLock(lock: string, draftName: string): boolean {
  const staging = join(dirname(lock), `.dnsform-${randomUUID()}`);
  fs.mkdirSync(staging);
  try {
    fs.writeFileSync(join(staging, draftName), "");
    // A folder can be renamed over an empty one, but not over one that holds a draft.
    fs.renameSync(staging, lock);
    return true;
  } catch (error) {
    fs.rmSync(staging, { recursive: true, force: true });
    const code = systemCodeOf(error);
    if (code === "ENOTEMPTY" || code === "EEXIST") return false;
    // Windows renames no folder over another, even an empty one.
    if (code === "EPERM" && process.platform === "win32") return false;
    throw error;
  }
}

function release(lock: string, draftName: string): void {
  try {
    fs.rmSync(join(lock, draftName), { force: true });
    fs.rmdirSync(lock);
  } catch {
    // The next run has the lock already. Whatever else is left frees itself.
  }
}

function freeIfAbandoned(lock: string): void {
  try {
    const names = fs.readdirSync(lock);
    if (names.length === 0) removeIfEmpty(lock);
    for (const name of names) {
      const [, pid, host] = DRAFT_NAME.exec(name) ?? [];
      const idleMs = Date.now() - fs.lstatSync(join(lock, name)).mtimeMs;
      const dead = host === thisHost() && !isRunning(Number(pid));
      if (dead || idleMs > ABANDONED_AFTER_MS) fs.unlinkSync(join(lock, name));
    }
  } catch (error) {
    if (systemCodeOf(error) !== "ENOENT") throw error;
  }
}

function removeIfEmpty(lock: string): void {
  try {
    fs.rmdirSync(lock);
  } catch {
    // Another run has taken or removed it.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) !== "ESRCH";
  }
}

function thisHost(): string {
  return encodeURIComponent(hostname());
}
