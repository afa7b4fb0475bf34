import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../base/problems";
import { explained } from "./failures";

/** A store that cannot be looked at is an error, never an empty store. */
export function storeExists(file: string): boolean {
  const found = explained(file, () => statSync(file, { throwIfNoEntry: false }));
  if (found && !found.isFile()) {
    throw new UserError({
      code: "NotAStore",
      message: `the store ${file} is not a file`,
      fix: "give the path of a file, such as .dnsform/store.db",
    });
  }
  return found !== undefined;
}

export function createFolderOf(file: string): void {
  const folder = dirname(file);
  explained(file, () => {
    const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
    if (isNew && basename(folder) === ".dnsform") writeFileSync(join(folder, ".gitignore"), "*\n");
  });
}
