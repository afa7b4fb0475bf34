import { statSync } from "node:fs";
import type { Manifest } from "./load";

/** Those of `paths` that the manifest reads too, by whatever name or link. */
export function sharedFiles(paths: readonly string[], manifest: Manifest): string[] {
  const own = new Set(manifest.paths.map(identityOf));
  return [...new Set(paths)].filter((path) => own.has(identityOf(path)));
}

function identityOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.ino ? `${stats.dev} ${stats.ino}` : path;
}
