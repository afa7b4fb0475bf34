import { createHash } from "node:crypto";
import { basename } from "node:path";
import { unlessInvalid, UserError } from "../../base/problems";
import { readFileBytes } from "../../base/text-file";
import { decodeMasterFile } from "../../dns/master-file/text";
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

/** The zone of a file whose name `zoneFileName` had to shorten, which only its `$ORIGIN` spells in full. */
export function zoneOfShortenedFile(path: string): Name | undefined {
  if (!/\+[\da-f]{32}\.zone$/.test(path)) return undefined;
  const text = decodeMasterFile(readFileBytes(path), path);
  for (const [, origin = ""] of text.matchAll(/^\$ORIGIN[ \t]+(\S+)/gim)) {
    const zone = unlessInvalid(() => parseName(origin));
    if (zone && zoneFileName(zone) === basename(path)) return zone;
  }
  throw new UserError({
    code: "UnknownZone",
    message: "neither the file's name nor an $ORIGIN says which zone it holds",
    fix: "start it with $ORIGIN and the zone's full name",
    place: { file: path },
  });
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
