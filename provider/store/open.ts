import { resolve } from "node:path";
import { UserError } from "../base/problems";
import { LazyStore, type Source } from "./lazy-store";
import { storeExists } from "./sqlite/files";
import type { Store } from "./store";

/** Creates nothing: a store that does not exist reads as empty until someone writes to it. */
export async function openStore(location: string): Promise<Store> {
  const store = new LazyStore(sourceAt(location));
  // What is no usable store is refused before the run does anything else.
  try {
    await store.check();
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}

function sourceAt(location: string): Source {
  const scheme = /^\s*([a-z][a-z0-9+.:-]+):\/\//i.exec(location)?.[1];
  if (!scheme) {
    const file = resolve(location);
    return {
      exists: () => storeExists(file),
      connect: async () => new (await import("./sqlite/dialect")).SqliteStoreDialect(file),
    };
  }
  if (/^postgres(ql)?$/i.test(scheme)) {
    return {
      exists: () => true,
      connect: async () => new (await import("./postgres/dialect")).PostgresStoreDialect(location.trim()),
    };
  }
  // The rest of a URL may hold a password.
  throw new UserError({
    code: "UnsupportedStore",
    message: `a store cannot be a ${scheme}:// URL`,
    fix: "give the path of a file, or a postgres:// URL",
  });
}
