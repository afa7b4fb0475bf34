import type { Problem } from "../base/problems";
import { holdsManifest, revisionIn } from "./files";
import { loadManifest, type Manifest } from "./load";
import { sharedFiles } from "./shared-files";

export interface Previous {
  /** Absent before the first run. */
  readonly manifest?: Manifest;
  readonly warnings: readonly Problem[];
}

/** The manifest that `--previous` names: a copy or, as `git:REV`, the current one as it was in that revision. */
export async function loadPrevious(source: string, current: Manifest, trusted?: Manifest): Promise<Previous> {
  const { path, anyBackend } = current;
  const name = revisionIn(source);
  if (name === undefined) {
    const manifest = loadManifest(source, trusted, anyBackend);
    const shared = manifest.path === path ? [] : sharedFiles(manifest.paths, current);
    const warnings = shared.map((file) => ({
      code: "SharedFile",
      message:
        "the previous manifest reads this file as it is now, so sets that were removed from it stay in DNS",
      fix: "use --previous git:REV, or copy every file that the manifest names",
      place: { file },
    }));
    return { manifest, warnings };
  }
  const revision = new (await import("./git/revision")).Revision(name, path);
  if (holdsManifest(path, revision))
    return { manifest: loadManifest(path, trusted, anyBackend, revision), warnings: [] };
  const firstRun = {
    code: "NoPreviousManifest",
    message: "the manifest did not exist yet, so this counts as its first run",
    fix: "if it has been moved, pass its old path in a checkout of that revision",
    place: { file: revision.label(path) },
  };
  return { warnings: [firstRun] };
}
