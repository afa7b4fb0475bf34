import { createHash } from "node:crypto";
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import type { Name } from "../../dns/name";
import type { Release } from "../dialect";
import { Connection } from "./connection";
import { explained } from "./failures";
import { createFolderOf } from "./files";

// On a read-only file BEGIN IMMEDIATE succeeds and locks nothing; the write, never committed, fails there.
const TAKE_LOCK = "pragma journal_mode = memory; begin immediate; pragma user_version = 1";

/** A lock is an open transaction on an empty file, which the system ends when the process dies. */
export class ZoneLocks {
  constructor(private readonly store: string) {}

  async take(zone: Name): Promise<Release> {
    const connection = new Connection(this.#fileOf(zone));
    try {
      await connection.executeWhenFree(TAKE_LOCK);
      return () => connection.close();
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  #fileOf(zone: Name): string {
    createFolderOf(this.store);
    return explained(this.store, () => {
      // Every link to one store must lead to the same locks.
      const folder = `${existsSync(this.store) ? realpathSync(this.store) : this.store}.locks`;
      mkdirSync(folder, { recursive: true });
      return join(folder, createHash("sha256").update(zone).digest("hex").slice(0, 32));
    });
  }
}
