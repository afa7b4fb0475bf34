import { closeSync, fsyncSync, openSync, renameSync } from "node:fs";
import { systemCodeOf } from "./problems";

const HELD_OPEN = ["EPERM", "EACCES", "EBUSY"];
const RENAME_TRIES = 20;
const RENAME_PAUSE_MS = 50;
/** From file systems that cannot sync a folder at all. EPERM is Windows's. */
const NO_FOLDER_SYNC = ["EINVAL", "ENOTSUP", "EPERM"];

/** Windows refuses this while a scanner or a server has either file open. `confirm` runs before each try. */
export function renameOver(draft: string, file: string, confirm?: () => void): void {
  for (let left = process.platform === "win32" ? RENAME_TRIES : 1; ;) {
    confirm?.();
    try {
      return renameSync(draft, file);
    } catch (error) {
      if (--left === 0 || !HELD_OPEN.includes(systemCodeOf(error) ?? "")) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_PAUSE_MS);
  }
}

/** Waits until a rename in the folder is on the disk, where the system offers that. */
export function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    fsyncSync((descriptor = openSync(folder, "r")));
  } catch (error) {
    if (!NO_FOLDER_SYNC.includes(systemCodeOf(error) ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
