import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { memoized } from "../../base/memoized";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

export interface Asset {
  readonly type?: string;
  readonly bytes: Buffer;
  readonly gzipped: () => Buffer;
}

/** The built pages, by file name. They lie beside the bundle that this code is part of. */
export function readAssets(): Map<string, Asset> {
  const folder = join(__dirname, "portal");
  return new Map(
    readdirSync(folder).map((name) => {
      const bytes = readFileSync(join(folder, name));
      return [name, { type: TYPES[extname(name)], bytes, gzipped: memoized(() => gzipSync(bytes)) }];
    }),
  );
}
