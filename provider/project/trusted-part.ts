import { relative, resolve } from "node:path";
import { DISK } from "../base/file-tree";
import { type Problem, throwIfAny } from "../base/problems";
import { SetMap } from "../dns/record-set";
import { checkTrustedModules } from "./check-trusted-modules";
import type { Manifest } from "./load";
import { sharedFiles } from "./shared-files";

const FIX = "use --policy-from git:REV, or a copy of the whole project in a folder of its own";

/** A trusted copy, without the records that it read from the files of the change that it is to judge. */
export function trustedPart(copy: Manifest, change: Manifest): { trusted: Manifest; warnings: Problem[] } {
  checkTrustedModules(copy, change);
  // Whoever names one manifest twice says that it is the trusted one.
  if (copy.files !== DISK || copy.path === change.path) return { trusted: copy, warnings: [] };
  const recordPaths = new Set(copy.recordFiles.flatMap(({ paths }) => paths));
  const shared = new Set(sharedFiles(copy.paths, change));
  const untrusted = (file: string, message: string) => ({
    code: "SharedFile",
    message,
    fix: FIX,
    place: { file },
  });
  throwIfAny(
    [...shared]
      .filter((path) => !recordPaths.has(path))
      .map((path) => untrusted(path, "this file is part of both manifests, so it cannot be trusted")),
  );

  // A change can edit a file and stop naming it, so it is enough that its own paths would lead there.
  const isTheChanges = (path: string) =>
    shared.has(path) || resolve(change.directory, relative(copy.directory, path)) === resolve(path);
  const tainted = copy.recordFiles.filter(({ paths }) => paths.some(isTheChanges));
  if (tainted.length === 0) return { trusted: copy, warnings: [] };
  const dropped = new Set(tainted.flatMap(({ sets }) => sets));
  const records = copy.declared.records.map((zone) => ({
    ...zone,
    sets: new SetMap([...zone.sets].filter((set) => !dropped.has(set.ptrOf?.set ?? set))),
  }));
  return {
    trusted: { ...copy, declared: { ...copy.declared, records } },
    warnings: [...recordPaths]
      .filter(isTheChanges)
      .map((path) =>
        untrusted(path, "the trusted manifest reads this file of the change, so its sets are not trusted"),
      ),
  };
}
