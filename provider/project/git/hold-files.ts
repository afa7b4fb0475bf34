import { resolve } from "node:path";
import type { FileTree } from "../../base/file-tree";
import { unlessInvalid } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import { isKeytab } from "../../dns/kerberos/identity";

const PATH_FIELDS = new Set(["file", "ca", "cert", "key", "keytab"]);

/** The settings, with the text of each file that they name and the revision holds. */
export function holdFiles<Settings>(settings: Settings, directory: string, files: FileTree): Settings {
  if (typeof settings !== "object" || settings === null || Array.isArray(settings)) return settings;
  const fields = Object.entries(settings) as [string, unknown][];
  const held = fields.flatMap(([field, path]) => {
    const text =
      PATH_FIELDS.has(field) && typeof path === "string" && textOf(field, resolve(directory, path), files);
    return text ? [[field, text] as const] : [];
  });
  const filled = Object.fromEntries(
    fields.map(([field, value]) => [field, holdFiles(value, directory, files)]),
  );
  return { ...filled, ...(held.length > 0 && { held: Object.fromEntries(held) }) } as Settings;
}

function textOf(field: string, path: string, files: FileTree): string | undefined {
  if (files.kindOf(path) !== "file") return undefined;
  const bytes = files.read(path);
  if (field === "keytab") return isKeytab(bytes) ? bytes.toString("base64") : undefined;
  return unlessInvalid(() => decodeText(bytes, path));
}
