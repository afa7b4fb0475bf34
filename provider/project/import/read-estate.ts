import { DISK } from "../../base/file-tree";
import { unlessInvalid } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import type { Estate } from "./estate";
import { isNamedConf, readNamedConf } from "./named-conf/read-named-conf";
import { isOctodnsConfig, readOctodnsConfig } from "./octodns/read-config";
import { readZoneFolder } from "./zone-folder";

/** The zones of a folder or a config. Nothing for any other file, which holds the records of one zone. */
export function readEstate(path: string, defaultTtl?: number): Estate | undefined {
  const kind = DISK.kindOf(path);
  if (kind === "folder") return readZoneFolder(path, defaultTtl);
  // A pipe can be read only once.
  if (kind === "other") return undefined;
  const bytes = DISK.read(path);
  const text = unlessInvalid(() => decodeText(bytes, path, { lossy: true })) ?? "";
  if (isOctodnsConfig(text)) return readOctodnsConfig(path, defaultTtl);
  return isNamedConf(text) ? readNamedConf(path, defaultTtl) : undefined;
}
