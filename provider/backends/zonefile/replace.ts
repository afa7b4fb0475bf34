import * as fs from "node:fs";
import { dirname } from "node:path";
import { renameOver, syncFolder } from "../../base/durable-files";
import { MAX_FILE_BYTES } from "../../base/limits";
import { messageOf, UserError } from "../../base/problems";
import { WriteError } from "../kit";

const CHUNK_CHARACTERS = 2 ** 16;

/** Fills `draft`, gives it the mode and owner of `file`, and waits until it is on the disk. */
export function writeDraft(draft: string, file: string, lines: Iterable<string>): void {
  const original = fs.statSync(file, { throwIfNoEntry: false });
  // A rename would go around a file's being read-only.
  if (original) fs.accessSync(file, fs.constants.W_OK);
  // "r+" does not bring back a draft that was deleted to free the lock.
  const descriptor = fs.openSync(draft, "r+");
  try {
    if (original) {
      keepOwner(descriptor, original);
      fs.fchmodSync(descriptor, original.mode & 0o7777);
    }
    writeLines(descriptor, lines);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** `confirm` runs just before the rename, and stops it by throwing. */
export function publishDraft(draft: string, file: string, confirm?: () => void): void {
  renameOver(draft, file, confirm);
  try {
    syncFolder(dirname(file));
  } catch (error) {
    throw new WriteError("unknown", {
      code: "ZoneFileNotSynced",
      message: `the file was replaced, but may not have reached the disk (${messageOf(error)})`,
      fix: "check the disk, then plan again",
      place: { file },
    });
  }
}

function writeLines(descriptor: number, lines: Iterable<string>): void {
  let chunk = "";
  let size = 0;
  for (const line of lines) {
    chunk += line;
    size += line.length;
    if (size > MAX_FILE_BYTES) {
      throw new UserError({
        code: "FileTooLarge",
        message: `the file would be larger than ${MAX_FILE_BYTES / 2 ** 20} MiB, too large to read again`,
        fix: "split the zone",
      });
    }
    if (chunk.length < CHUNK_CHARACTERS) continue;
    fs.writeFileSync(descriptor, chunk);
    chunk = "";
  }
  fs.writeFileSync(descriptor, chunk);
}

/** Only root can give a file away. Others keep at least its group, through which a server usually reads it. */
function keepOwner(descriptor: number, { uid, gid, mode }: fs.Stats): void {
  const draft = fs.fstatSync(descriptor);
  if (draft.uid === uid && draft.gid === gid) return;
  try {
    fs.fchownSync(descriptor, process.geteuid?.() === 0 ? uid : -1, gid);
  } catch (error) {
    const readableByAll = (mode & fs.constants.S_IROTH) !== 0;
    if (!readableByAll) throw error;
  }
}
