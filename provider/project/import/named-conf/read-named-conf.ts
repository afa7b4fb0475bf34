import { resolve } from "node:path";
import { DISK } from "../../../base/file-tree";
import { type Problem, problemsOf, UserError } from "../../../base/problems";
import { isInside } from "../../../dns/master-file/include";
import type { Name } from "../../../dns/name";
import { parseZoneName } from "../../../model/spelling";
import type { Estate, EstateZone, Omission } from "../estate";
import type { RecordsFile } from "../formats/format";
import { readRecordsFile } from "../formats/read-records-file";
import { ConfFiles } from "./conf-files";
import type { Statement } from "./statements";

/** Every server has these for itself (RFC 1912 section 4.1). */
const LOCAL_ZONE =
  /^(localhost|localhost\.localdomain|(0|127|255|0\.0\.127|1\.0\.0\.127)\.in-addr\.arpa|[01](\.0){31}\.ip6\.arpa)\.$/;

/** At the start of a line, or after a block or a comment. */
const STATEMENT =
  /(?:^|\};|\*\/)[ \t]*(?:options\s*\{|include\s*"[^"\n]+"\s*;|(?:zone|view)(?:\s+|(?="))[^\s{]+(?:\s+in)?\s*\{)/im;

export function isNamedConf(text: string): boolean {
  return STATEMENT.test(text);
}

/** The primary zones of a BIND server, in all its views. */
export function readNamedConf(path: string, defaultTtl?: number): Estate {
  const files = new ConfFiles(path);
  const top = files.statements();
  const options = named(top, "options").flatMap(({ block }) => block);
  const zones: EstateZone[] = [];
  const [skipped, failed]: [Omission[], Omission[]] = [[], [...files.unread]];
  const views = [
    { view: undefined, block: top },
    ...named(top, "view").map(({ words, block }) => ({ view: words[1], block })),
  ];

  for (const { view, block } of views) {
    const inherited = [...block.filter(({ words }) => !/^(zone|view)$/i.test(words[0] ?? "")), ...options];
    for (const zone of named(block, "zone")) {
      const [, written = ""] = zone.words;
      const what = view === undefined ? written : `${written} in the view ${view}`;
      try {
        const name = parseZoneName(written);
        const message = reasonToSkip(name, zone);
        if (message) {
          skipped.push({ what, problems: [{ code: "NotImported", message }] });
          continue;
        }
        const read = () => readZone(name, zone, [...zone.block, ...inherited], files, defaultTtl);
        zones.push({ name, home: view === undefined ? undefined : { name: view }, read });
      } catch (error) {
        failed.push({ what, problems: problemsOf(error, zone.place) });
      }
    }
  }
  files.warnings.push(...[options, ...views.map(({ block }) => block)].flatMap(unlistedZones));
  return { zones, skipped, failed, warnings: files.warnings };
}

/** The settings by which a server has zones that its config does not list. */
function unlistedZones(settings: readonly Statement[]): Problem[] {
  const added = named(settings, "allow-new-zones").filter(({ words }) =>
    /^(yes|true|1)$/i.test(words[1] ?? ""),
  );
  return [...added, ...named(settings, "dlz"), ...named(settings, "dyndb")].map(({ words, place }) => ({
    code: "NotImported",
    message: `with ${words[0]}, the server may have zones that this config does not list, which are not imported`,
    fix: "import each of them live, with --server",
    place,
  }));
}

function reasonToSkip(name: Name, { words: [, , zoneClass = "in"], block }: Statement): string | undefined {
  const [type, view] = [valueOf(block, "type")?.toLowerCase(), valueOf(block, "in-view")];
  if (view !== undefined) return `it is the zone of the view ${view}`;
  if (zoneClass.toLowerCase() !== "in") return `its class is ${zoneClass}`;
  if (type !== undefined && type !== "primary" && type !== "master")
    return `its type is ${type}, not primary`;
  return LOCAL_ZONE.test(name) ? "every server has it for itself" : undefined;
}

function readZone(
  name: Name,
  { block, place }: Statement,
  settings: readonly Statement[],
  files: ConfFiles,
  defaultTtl?: number,
): RecordsFile {
  const live = `import it live, with --server`;
  const written = valueOf(block, "file");
  if (written === undefined)
    throw new UserError({ code: "MissingKey", message: "the zone names no file", fix: live, place });
  if ((valueOf(settings, "masterfile-format") ?? "text").toLowerCase() !== "text") {
    const fix = `convert it with named-compilezone, or ${live}`;
    throw new UserError({
      code: "UnknownFormat",
      message: "its file is in BIND's binary format",
      fix,
      place,
    });
  }
  const path = files.locate(written, place);
  const root = isInside(resolve(path), resolve(files.directory)) ? resolve(files.directory) : undefined;
  const records = readRecordsFile(path, name, { root, defaultTtl });
  const journal = valueOf(block, "journal");
  if (!DISK.kindOf(journal === undefined ? `${path}.jnl` : files.locate(journal, place))) return records;
  const stale: Problem = {
    code: "ZoneFileHasJournal",
    message: `${name} has a journal, which may hold changes that its file lacks, so it does not get manage: all`,
    fix: `run rndc sync -clean first, or ${live}`,
    place,
  };
  return { ...records, partial: true, warnings: [...records.warnings, stale] };
}

function named(statements: readonly Statement[], keyword: string): Statement[] {
  return statements.filter(({ words }) => words[0]?.toLowerCase() === keyword);
}

function valueOf(statements: readonly Statement[], keyword: string): string | undefined {
  return named(statements, keyword)[0]?.words[1];
}
