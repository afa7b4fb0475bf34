import { UserError } from "../base/problems";
import { holdsManifest, revisionIn } from "./files";
import { loadManifest, type Manifest } from "./load";

/** The manifest that `--policy-from` names: a copy or, as `git:REV`, the one at `file` in that revision. */
export async function loadTrusted(source: string, file: string | undefined): Promise<Manifest> {
  const name = revisionIn(source);
  if (name === undefined || file === undefined) return loadManifest(source);
  const [{ Revision }, { withHeldFiles }] = await Promise.all([
    import("./git/revision"),
    import("./git/with-held-files"),
  ]);
  const revision = new Revision(name, file);
  if (holdsManifest(file, revision))
    return withHeldFiles(loadManifest(file, undefined, false, revision), revision);
  throw new UserError({
    code: "NoTrustedManifest",
    message: "the manifest did not exist yet, so nothing grants any rights",
    fix: "have the operator make the first run, without --as and --policy-from",
    place: { file: revision.label(file) },
  });
}
