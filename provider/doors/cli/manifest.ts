import { problemsOf, UserError } from "../../base/problems";
import { loadManifest, type Manifest } from "../../project/load";

export const IMPORT_COMMAND = "dnsform import ZONE --server HOST --key FILE";

/** Reads the manifest of `-f`. Unlike an earlier or a trusted one, it may be missing because the user has yet to start. */
export function loadOwnManifest(file: string, trusted?: Manifest, anyBackend?: boolean): Manifest {
  try {
    return loadManifest(file, trusted, anyBackend);
  } catch (error) {
    const [first] = problemsOf(error);
    const place = first?.place;
    if (first?.code !== "FileNotFound" || !place || !("file" in place) || place.file !== file || place.line)
      throw error;
    const fix = `${first.fix}. To start a manifest, run "dnsform init", or "${IMPORT_COMMAND}" for a live zone`;
    throw new UserError({ ...first, fix });
  }
}
