import { createHash } from "node:crypto";
import { appendFileSync, constants, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Foresight } from "../../resources/engine";

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_WRONLY } = constants;

/**
 * One `pulumi up` starts the plugin once for its preview and again for its update, so they share a file, named for
 * the engine's process. It only ever holds a delete back, and so may be lost.
 */
export function foresightOf(tenant: string): Foresight {
  const file = join(tmpdir(), `dnsform-preview-${process.ppid}-${digest(tenant)}`);
  let noted: Set<string> | undefined;
  return {
    note(key) {
      const flag = O_APPEND | O_CREAT | O_NOFOLLOW | O_WRONLY;
      orNothing(() => appendFileSync(file, `${digest(key)}\n`, { flag, mode: 0o600 } as object));
    },
    has(key) {
      if (!noted) {
        noted = new Set(orNothing(() => readFileSync(file, "utf8").split("\n")));
        orNothing(() => rmSync(file));
      }
      return noted.has(digest(key));
    },
  };
}

/** A name may be a secret. */
function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

function orNothing<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
