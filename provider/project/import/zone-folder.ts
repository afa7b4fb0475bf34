import { join } from "node:path";
import { zoneOfFileName } from "../../backends/zonefile/file-name";
import { DISK } from "../../base/file-tree";
import { type Problem, problemsOf, unlessInvalid, UserError } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import type { Name } from "../../dns/name";
import { parseZoneName } from "../../model/spelling";
import type { Estate, EstateZone, Omission } from "./estate";
import { readRecordsFile } from "./formats/read-records-file";
import { isNamedConf } from "./named-conf/read-named-conf";
import { isOctodnsConfig } from "./octodns/read-config";

const AFFIXES = /^db\.|\.(zone|db|dns|hosts|txt|ya?ml|json|csv|tsv)$/gi;
/** What servers, signers and editors leave beside a zone's file. */
const BY_PRODUCT = /(\.(jnl|jbk|signed|key|private|state|bak|old|orig|tmp|lock|swp)|~)$/i;
/** Endings that say what a file is, and would otherwise pass for a zone's last label. */
const ROLE =
  /\.(zone|db|hosts|conf|fwd|forward|rev|reverse|hints?|internal|external|master|primary|new)$|^(named|zone|master|pri|fwd|rev)\./i;
const SOA = /^([^\s;]*)[ \t]+(?:\w+[ \t]+){0,2}SOA\s/im;

/** A folder with a file for each zone, in any formats. The folders inside it are not searched. */
export function readZoneFolder(folder: string, defaultTtl?: number): Estate {
  const zones: EstateZone[] = [];
  const [skipped, failed]: [Omission[], Omission[]] = [[], []];
  const warnings: Problem[] = [];
  for (const file of DISK.list(folder)?.sort() ?? []) {
    if (file.startsWith(".")) continue;
    const path = join(folder, file);
    try {
      const found = zoneIn(path, file);
      if ("reason" in found)
        skipped.push({ what: path, problems: [{ code: "NotImported", message: found.reason }] });
      else {
        const { name, isGuess } = found;
        zones.push({
          name,
          read: (valueOptions, apexCname) =>
            readRecordsFile(path, name, { defaultTtl, valueOptions, apexCname }),
        });
        if (isGuess)
          warnings.push({
            code: "ZoneGuessed",
            message: `by its name alone, this file is taken for the zone ${name}`,
            fix: "if that is wrong, name it ZONE.zone, or import from named.conf",
            place: { file: path },
          });
      }
    } catch (error) {
      failed.push({ what: path, problems: problemsOf(error, { file: path }) });
    }
  }
  return { zones, skipped, failed, warnings };
}

function zoneIn(path: string, file: string): { name: Name; isGuess: boolean } | { reason: string } {
  if (DISK.kindOf(path) !== "file") return { reason: "it is not a file" };
  if (BY_PRODUCT.test(file)) return { reason: "it is a journal, a key or a copy" };
  const bytes = DISK.read(path);
  const text = unlessInvalid(() => decodeText(bytes, path, { lossy: true })) ?? "";
  if (isNamedConf(text) || isOctodnsConfig(text))
    return { reason: "it is a config, which --from takes by itself" };

  const soa = SOA.exec(text);
  const stem = file.replace(AFFIXES, "");
  if (!soa && stem === file && !file.endsWith("."))
    return { reason: "it has no SOA, and is not named as a zone's file" };
  // `db.192.0.2` is named for a network, and `forward.zone` for nothing.
  const byName = /\.[a-z][^.]*\.?$/i.test(stem) ? (zoneOfFileName(file) ?? stem) : undefined;
  const apex = soa ? apexOf(soa[1] ?? "", text.slice(0, soa.index)) : undefined;
  const name = apex ?? byName;
  // A file with no known affix may have any other, as `example.test.int` has.
  const isUnusual = ROLE.test(stem) || (stem === file && !text.toLowerCase().includes(stem.toLowerCase()));
  if (name !== undefined) return { name: parseZoneName(name), isGuess: apex === undefined && isUnusual };
  if (!soa) return { reason: "it is not named for a zone" };
  const message = "neither the file's name nor its SOA says which zone it holds";
  throw new UserError({
    code: "UnknownZone",
    message,
    fix: "name it ZONE.zone, or import it by the zone's name",
  });
}

function apexOf(owner: string, before: string): string | undefined {
  if (owner.endsWith(".")) return owner;
  const origin = [...before.matchAll(/^\$ORIGIN[ \t]+(\S*\.)(?=[\s;])/gim)].at(-1)?.[1];
  if (origin === undefined) return undefined;
  return owner === "" || owner === "@" ? origin : `${owner}.${origin.replace(/^\.$/, "")}`;
}
