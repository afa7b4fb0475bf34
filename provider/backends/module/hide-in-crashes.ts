import { writeSync } from "node:fs";
import { inspect } from "node:util";
import type { GivenSecrets } from "../given-secrets";

const given: GivenSecrets[] = [];

/** A module can throw outside any call. The process still ends, but Node would print the error with its secrets. */
export function hideInCrashes(secrets: GivenSecrets): void {
  if (given.push(secrets) === 1) process.on("uncaughtException", crash);
}

function crash(error: unknown): never {
  // Half a secret would not be recognised, so no string is cut.
  const text = inspect(error, { maxStringLength: null });
  writeSync(process.stderr.fd, `${given.reduce((rest, secrets) => secrets.hide(rest), text)}\n`);
  process.exit(1);
}
