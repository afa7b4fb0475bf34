import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The package's own folder. The bundle and this source file lie at different depths of it. */
export function packageFolder(from = __dirname): string {
  return existsSync(join(from, "examples/pipelines")) || dirname(from) === from
    ? from
    : packageFolder(dirname(from));
}
