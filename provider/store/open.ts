import { resolve } from "node:path";
import { UserError } from "../base/problems";
import { LazyStore } from "./lazy-store";
import { storeExists } from "./sqlite/files";
import type { Store } from "./store";

/** Creates nothing: a store that does not exist reads as empty until someone writes to it. */
export async function openStore(location: string): Promise<Store> {
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1];
  if (scheme) {
    // The rest of a URL may hold a password.
    throw new UserError({
      code: "UnsupportedStore",
      message: `a store cannot be a ${scheme}:// URL`,
      fix: "give the path of a file",
    });
  }
  const file = resolve(location);
  const store = new LazyStore({
    exists: () => storeExists(file),
    connect: async () => new (await import("./sqlite/dialect")).SqliteStoreDialect(file),
  });
  // A file that is no usable store is refused before the run does anything else.
  try {
    await store.check();
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}
