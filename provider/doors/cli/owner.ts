import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { UserError } from "../../base/problems";

/**
 * The owner of a manifest that names none: its path as seen from the store. That is the same from any
 * working directory, and stays the same when the project is moved or cloned.
 */
export function defaultOwner(manifest: string, store: string, hasEndpoint = false): string {
  if (hasEndpoint || /^[a-z][a-z0-9+.-]+:\/\//i.test(store)) {
    const message = `${hasEndpoint ? "a run through an endpoint" : "a shared store"} needs to know whose manifest this is`;
    throw new UserError({
      code: "OwnerRequired",
      message,
      fix: "add owner: to it",
      place: { file: manifest },
    });
  }
  const folder = dirname(resolve(store));
  const base = basename(folder) === ".dnsform" ? dirname(folder) : folder;
  const path = resolve(manifest);
  // A linked file keeps its own name, since the default store lies beside the link.
  const real = statSync(path).isDirectory() ? realPath(path) : join(realPath(dirname(path)), basename(path));
  return relative(realPath(base), real).split(sep).join("/") || ".";
}

/** Resolves links as far as the path exists. */
function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}
