import { createHash } from "node:crypto";
import { unlessInvalid } from "../../base/problems";
import { type Name, parseName, ROOT } from "../../dns/name";

/** File systems allow 255 bytes, and the lock's name adds to the file's. */
const MAX_STEM = 230;

/** The zone that `zoneFileName` gives this name, unless it had to shorten it. */
export function zoneOfFileName(file: string): Name | undefined {
  const stem = file
    .replace(/\.zone$/, "")
    .replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const zone = unlessInvalid(() => parseName(stem));
  return zone && zoneFileName(zone) === file ? zone : undefined;
}

/** A different name for each zone, which never leaves its folder: the `/` of RFC 2317 becomes `%2F`. */
export function zoneFileName(zone: Name): string {
  if (zone === ROOT) return "@.zone";
  const stem = zone
    .slice(0, -1)
    .replace(/[^a-z0-9_.-]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
  if (stem.length <= MAX_STEM) return `${stem}.zone`;
  const digest = createHash("sha256").update(zone).digest("hex").slice(0, 32);
  return `${stem.slice(0, MAX_STEM - digest.length - 1)}+${digest}.zone`;
}
