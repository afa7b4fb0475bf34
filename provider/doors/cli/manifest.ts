import { existsSync } from "node:fs";
import { type Problem, problemsOf, UserError } from "../../base/problems";
import { loadManifest, type Manifest } from "../../project/load";

export const IMPORT_COMMAND = "dnsform import ZONE --server HOST --key FILE";

/** Reads the manifest of `-f`. Unlike an earlier or a trusted one, it may be missing because the user has yet to start. */
export function loadOwnManifest(file: string, trusted?: Manifest, anyBackend?: boolean): Manifest {
  try {
    return loadManifest(file, trusted, anyBackend);
  } catch (error) {
    const [first] = problemsOf(error);
    const fix = first && fixForNewcomer(first, file);
    throw fix ? new UserError({ ...first, fix }) : error;
  }
}

function fixForNewcomer({ code, place, fix }: Problem, file: string): string | undefined {
  if (!place || !("file" in place) || place.file !== file) return undefined;
  // The shell empties the file of `import ... > FILE` before the command can fail.
  if (code === "EmptyFile")
    return `if an import into it failed, run that again, or restore the file. Otherwise, ${fix}`;
  if (code !== "FileNotFound" || place.line) return undefined;
  const yml = file.replace(/\.yaml$/, ".yml");
  if (yml !== file && existsSync(yml)) return `add -f ${yml}, or rename that file`;
  return `${fix}. To start a manifest, run "dnsform init", or "${IMPORT_COMMAND}" for a live zone`;
}
