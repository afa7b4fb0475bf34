import { resolve } from "node:path";
import type { FileTree } from "../../base/file-tree";
import { unlessInvalid } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import { isKeytab } from "../../dns/kerberos/identity";
import type { ConfiguredBackend } from "../../model/backend-config";
import type { Manifest } from "../load";

const PATH_FIELDS = new Set(["file", "ca", "cert", "key", "keytab"]);

/**
 * Gives a manifest's keys, secrets and certificates the text of the files that its revision holds, so that a change
 * cannot swap them. The rest, and those that are committed encrypted, are left to the working tree.
 */
export function withHeldFiles(manifest: Manifest, files: FileTree): Manifest {
  const textOf = (field: string, path: string) => {
    if (files.kindOf(path) !== "file") return undefined;
    const bytes = files.read(path);
    if (field === "keytab") return isKeytab(bytes) ? bytes.toString("base64") : undefined;
    return unlessInvalid(() => decodeText(bytes, path));
  };
  const fill = <Settings>(settings: Settings, directory: string): Settings => {
    if (typeof settings !== "object" || settings === null || Array.isArray(settings)) return settings;
    const fields = Object.entries(settings) as [string, unknown][];
    const held = fields.flatMap(([field, path]) => {
      const text =
        PATH_FIELDS.has(field) && typeof path === "string" && textOf(field, resolve(directory, path));
      return text ? [[field, text] as const] : [];
    });
    const filled = Object.fromEntries(fields.map(([field, value]) => [field, fill(value, directory)]));
    return { ...filled, ...(held.length > 0 && { held: Object.fromEntries(held) }) } as Settings;
  };
  const fillBackend = (backend: ConfiguredBackend) => fill(backend, backend.baseDirectory);
  const { backends, declared, notify } = manifest;
  const zones = declared.zones.map((zone) => ({
    ...zone,
    connection: zone.connection && fillBackend(zone.connection),
  }));
  return {
    ...manifest,
    backends: new Map([...backends].map(([name, backend]) => [name, fillBackend(backend)])),
    declared: { ...declared, zones },
    notify: notify && fill(notify, notify.baseDirectory),
  };
}
