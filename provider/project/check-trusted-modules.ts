import { resolve } from "node:path";
import { DISK } from "../base/file-tree";
import { UserError } from "../base/problems";
import { isInside } from "../dns/master-file/include";
import { isPath } from "../model/backend-settings/module";
import type { Manifest } from "./load";

/** Refuses a trusted copy whose module is a file of the change that it is to judge. */
export function checkTrustedModules(copy: Manifest, change: Manifest): void {
  // Whoever names one manifest twice says that it is the trusted one.
  if (copy.files !== DISK || copy.path === change.path) return;
  const [ours, theirs] = [DISK.realPath(copy.directory), DISK.realPath(change.directory)];
  const isNested = ours !== theirs && isInside(ours, theirs);
  for (const { config, baseDirectory } of copy.backends.values()) {
    if (!("module" in config)) continue;
    const path = DISK.realPath(
      resolve(baseDirectory, isPath(config.module) ? config.module : "node_modules"),
    );
    if (!isInside(path, theirs) || (isNested && isInside(path, ours))) continue;
    throw new UserError({
      code: "SharedFile",
      message: `the trusted manifest's module ${config.module} lies in the folder of the change, so it cannot be trusted`,
      fix: "use --policy-from git:REV, or a copy of the whole project in a folder of its own",
      place: { file: copy.path },
    });
  }
}
