import type { FileTree } from "../../base/file-tree";
import type { ConfiguredBackend } from "../../model/backend-config";
import type { Manifest } from "../load";
import { holdFiles } from "./hold-files";

/**
 * Gives a manifest's keys, secrets and certificates the text of the files that its revision holds, so that a change
 * cannot swap them. The rest, and those that are committed encrypted, are left to the working tree.
 */
export function withHeldFiles(manifest: Manifest, files: FileTree): Manifest {
  const fillBackend = (backend: ConfiguredBackend) => holdFiles(backend, backend.baseDirectory, files);
  const { backends, declared, notify } = manifest;
  const zones = declared.zones.map((zone) => ({
    ...zone,
    connection: zone.connection && fillBackend(zone.connection),
  }));
  return {
    ...manifest,
    backends: new Map([...backends].map(([name, backend]) => [name, fillBackend(backend)])),
    declared: { ...declared, zones },
    notify: notify && holdFiles(notify, notify.baseDirectory, files),
  };
}
