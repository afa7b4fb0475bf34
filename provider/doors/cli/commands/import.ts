import { existsSync } from "node:fs";
import { unmanagedIn } from "../../../backends/backend";
import { UserError } from "../../../base/problems";
import type { Service } from "../../../core/service";
import type { Name } from "../../../dns/name";
import { SetMap } from "../../../dns/record-set";
import { parseServerAddress } from "../../../dns/server-address";
import type { ConfiguredBackend } from "../../../model/backend-config";
import type { DeclaredZone } from "../../../model/declarations";
import { parseZoneName } from "../../../model/spelling";
import type { Estate, EstateZone } from "../../../project/import/estate";
import type { RecordsFile } from "../../../project/import/formats/format";
import { readRecordsFile } from "../../../project/import/formats/read-records-file";
import { importEstate, type ImportTarget } from "../../../project/import/import-estate";
import { importedZone } from "../../../project/import/imported-zone";
import { mixedTtls } from "../../../project/import/mixed-ttls";
import { OutFolder } from "../../../project/import/out-folder";
import { readEstate } from "../../../project/import/read-estate";
import { readZone, Routes } from "../../../project/import/routes";
import { loadManifest, type Manifest } from "../../../project/load";
import { namesEndpoint } from "../../../vinyldns/client/endpoint";
import { importSummaryLines } from "../formats/import-summary";
import { EXIT, type ExitStatus, type Format, type PROGRAM_FORMATS, type ProjectOptions } from "../options";
import { hcl } from "../programs/hcl";
import type { Language } from "../programs/program";
import { ProgramBuilder } from "../programs/program-builder";
import { programFolder } from "../programs/program-folder";
import { typescript } from "../programs/typescript";
import { hasContent, withStore } from "../project";
import type { Terminal } from "../terminal";

interface ImportOptions extends Omit<ProjectOptions, "format"> {
  readonly format: Format | (typeof PROGRAM_FORMATS)[number];
  readonly backend?: string;
  readonly from?: string;
  readonly server?: string;
  readonly key?: string;
  readonly all?: boolean;
  readonly out?: string;
  readonly ttl?: number;
}

/** Where the import is a program, and no manifest. */
interface ProgramOutput {
  readonly language: Language;
  readonly builder: ProgramBuilder;
}

const LANGUAGES: Partial<Record<ImportOptions["format"], Language>> = { terraform: hcl, pulumi: typescript };

/** Each may be the only word of a record that was left out. */
const EVERY_WARNING = Infinity;
/** A secret, alone or as dig -y takes it. As a missing file's name, it would be printed. */
const LIKE_SECRET = /(?:^|:)[a-z0-9+/]{22,}={0,2}$/i;

export async function importZones(
  options: ImportOptions,
  terminal: Terminal,
  [wanted]: readonly string[],
): Promise<ExitStatus> {
  const { from, file, out, ttl } = options;
  checkUsage(options, wanted);
  const server = namedServer(options);
  const remote = !server && namesEndpoint(options, terminal.env);
  if (from === undefined && !server && !remote && !hasContent(file)) throw nowhere(file, wanted);
  const manifest = !server && hasContent(file) ? loadManifest(file, undefined, remote) : undefined;
  const declared =
    manifest && wanted !== undefined ? declaredView(wanted, options.backend, manifest) : undefined;
  const name = wanted === undefined ? undefined : (declared?.zone.name ?? parseZoneName(wanted));
  const directory = out ?? manifest?.directory ?? ".";
  const untrusted = options.policyFrom !== undefined;
  const routes = new Routes({
    manifest,
    declared,
    backend: options.backend,
    server,
    remote,
    directory,
    untrusted,
  });
  const language = LANGUAGES[options.format];
  const program = language && {
    language,
    builder: new ProgramBuilder({ fromFiles: from !== undefined, endpoint: options.endpoint }),
  };
  const folder =
    out === undefined
      ? undefined
      : program
        ? programFolder(out, program.language, program.builder)
        : new OutFolder(out, remote);

  const deliver = (estate: Estate) =>
    folder
      ? save(estate, routes, folder, options, terminal, program)
      : print(estate, routes, terminal, program);
  if (from !== undefined) return deliver(filedEstate(from, name, ttl));
  if (server && name)
    return deliver(estateOf([{ name, read: () => readZone(name, server).then(contentsOf) }]));
  const { backend = "the server" } = await routes.routeOf({});
  // A part of the zone is all that a checked user sees.
  const partial = remote || options.as !== undefined;
  return withStore({ ...options, format: "text" }, terminal, async (service) => {
    const names = name ? [name] : await service.zoneNames(backend);
    return deliver(
      estateOf(names.map((name) => ({ name, read: () => readLive(service, name, backend, partial) }))),
    );
  });
}

async function print(
  { zones, warnings }: Estate,
  routes: Routes,
  { out, err }: Terminal,
  program?: ProgramOutput,
): Promise<ExitStatus> {
  const [zone, another] = zones;
  if (!zone || another)
    throw misuse("the zone has several views or targets", "add --out FOLDER, for a file each");
  const route = await routes.routeOf(zone);
  const imported = await importedZone(zone, route);
  await program?.builder.add(imported, route);
  await out.print(
    program ? [program.language.text(program.builder.program()).trimEnd()] : imported.lines(routes.head()),
  );
  const ofProgram = program?.builder.warnings ?? [];
  await err.report(
    "warning",
    [...warnings, ...imported.warnings, ...routes.warnings, ...ofProgram],
    EVERY_WARNING,
  );
  return EXIT.fine;
}

async function save(
  estate: Estate,
  routes: Routes,
  folder: ImportTarget,
  { out = "", format }: ImportOptions,
  terminal: Terminal,
  program?: ProgramOutput,
): Promise<ExitStatus> {
  const done = await importEstate(estate, routes, folder, (stage) => terminal.progress.show(stage));
  const summary = { ...done, warnings: [...done.warnings, ...(program?.builder.warnings ?? [])] };
  const nextStep = program ? `Next, in ${out}: ${program.language.nextStep}` : `Next: dnsform plan -f ${out}`;
  const { zones, warnings, failed } = summary;
  await terminal.err.report("warning", warnings, EVERY_WARNING);
  await terminal.err.report(
    "error",
    failed.flatMap(({ problems }) => problems),
  );
  await terminal.out.print(
    format === "json" ? [JSON.stringify(summary)] : importSummaryLines(summary, out, nextStep),
  );
  return failed.length > 0 || (zones === 0 && estate.zones.length === 0) ? EXIT.error : EXIT.fine;
}

function checkUsage({ from, all, out, ttl }: ImportOptions, wanted: string | undefined): void {
  if (all && wanted !== undefined) throw misuse("--all takes no zone", "leave out one of the two");
  if (wanted === undefined && from === undefined && !all)
    throw misuse(
      "there is nothing to import",
      "name a zone, or give --from PATH or --all, with --out FOLDER",
    );
  if (wanted === undefined && out === undefined)
    throw misuse("no zone is named", "name one, or add --out FOLDER for all of them");
  if (ttl !== undefined && from === undefined)
    throw misuse("--ttl is for files, since live records have their own", "leave it out");
}

function misuse(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidValue", message, fix });
}

function nowhere(file: string, wanted: string | undefined): UserError {
  return new UserError({
    code: "FileNotFound",
    message: `there is no manifest in ${file} to say where ${wanted ?? "each zone"} lives`,
    fix:
      wanted === undefined
        ? "name a manifest that has their backend with -f"
        : "name its server with --server HOST --key FILE, a manifest that has its backend with -f, or its file with --from",
  });
}

function namedServer({ server, key }: ImportOptions): ConfiguredBackend | undefined {
  if (server === undefined) {
    if (key === undefined) return undefined;
    throw misuse("--key is for a server", "add --server HOST");
  }
  parseServerAddress(server);
  if (key !== undefined && LIKE_SECRET.test(key) && !existsSync(key))
    throw misuse(
      "--key names no file",
      "give the path of a file as tsig-keygen writes it, not the secret itself",
    );
  const config = { type: "rfc2136", server, key: key === undefined ? undefined : { file: key } } as const;
  return { config, baseDirectory: process.cwd() };
}

function declaredView(
  wanted: string,
  backend: string | undefined,
  { labels, declared }: Manifest,
): DeclaredZone | undefined {
  const labelled = labels.get(wanted);
  const name = labelled?.name ?? parseZoneName(wanted);
  const views = declared.zones.filter(
    ({ zone }) =>
      zone.name === name && zone.backend === (backend ?? labelled?.backend ?? zone.mirrorOf ?? zone.backend),
  );
  return views.length === 1 ? views[0] : undefined;
}

function estateOf(zones: readonly EstateZone[]): Estate {
  return { zones, skipped: [], failed: [], warnings: [] };
}

/** All that `path` has, or only the zone `name`. */
function filedEstate(path: string, name: Name | undefined, defaultTtl: number | undefined): Estate {
  const estate = readEstate(path, defaultTtl);
  if (name === undefined) {
    if (estate) return estate;
    throw misuse(
      `${path} is no folder, named.conf or octoDNS config`,
      "name the zone that it holds, as in import ZONE --from FILE",
    );
  }
  if (!estate)
    return estateOf([
      {
        name,
        read: (valueOptions, apexCname) =>
          readRecordsFile(path, name, { defaultTtl, valueOptions, apexCname }),
      },
    ]);
  const zones = estate.zones.filter((zone) => zone.name === name);
  if (zones.length > 0) return { ...estateOf(zones), warnings: estate.warnings };
  const missing = {
    code: "UnknownZone",
    message: `${path} has no zone ${name} to import`,
    fix: "check its name",
  };
  throw new UserError([missing, ...estate.failed.flatMap(({ problems }) => problems)]);
}

async function readLive(
  service: Service,
  name: Name,
  backend: string,
  partial: boolean,
): Promise<RecordsFile> {
  const live = await service.readRecords({ name, backend });
  if (live.size > 0) return { ...contentsOf(live), partial };
  throw new UserError({
    code: "ZoneNotServed",
    message: `${backend} has no zone ${name}`,
    fix: "check its name, or give its file with --from",
  });
}

function contentsOf(live: SetMap): RecordsFile {
  const sets = [...live];
  return { sets, ignore: [], comments: new SetMap(), warnings: [...unmanagedIn(live), ...mixedTtls(sets)] };
}
