import { isAbsolute, relative, resolve } from "node:path";
import { unmanagedIn } from "../../../backends/backend";
import { habitsOf } from "../../../backends/habits";
import { loadBackend } from "../../../backends/registry";
import { type Problem, problemsOf, UserError } from "../../../base/problems";
import type { Name } from "../../../dns/name";
import type { SetMap, SetRef } from "../../../dns/record-set";
import { isSignerType } from "../../../dns/record-type";
import { parseServerAddress } from "../../../dns/server-address";
import { chooseBackend, type ConfiguredBackend } from "../../../model/backend-config";
import type { DeclaredZone } from "../../../model/declarations";
import { covers, type Reservation } from "../../../model/reservation";
import { parseZoneName } from "../../../model/spelling";
import { isSignatureData } from "../../../model/validation";
import type { RecordsFile } from "../../../project/import/formats/format";
import { readRecordsFile } from "../../../project/import/formats/read-records-file";
import { loadManifest, type Manifest } from "../../../project/load";
import { nameServerFor } from "../../../project/name-server";
import { manifestLines } from "../../../project/writer";
import { namesEndpoint } from "../../../vinyldns/client/endpoint";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted } from "../printable";
import { hasContent, withStore } from "../project";
import type { Terminal } from "../terminal";

interface ImportOptions extends ProjectOptions {
  readonly backend?: string;
  readonly from?: string;
  readonly server?: string;
  readonly key?: string;
}

export async function importZone(
  options: ImportOptions,
  terminal: Terminal,
  [wanted = ""]: readonly string[],
): Promise<ExitStatus> {
  const { from, file } = options;
  const server = namedServer(options);
  const remote = !server && namesEndpoint(options, terminal.env);
  if (from === undefined && !server && !remote && !hasContent(file)) {
    const fix =
      "name its server with --server HOST --key FILE, a manifest that has its backend with -f, or its file with --from";
    throw new UserError({
      code: "FileNotFound",
      message: `there is no manifest in ${file} to say where ${wanted} lives`,
      fix,
    });
  }
  const manifest = !server && hasContent(file) ? loadManifest(file, undefined, remote) : undefined;
  const declared = manifest && declaredView(wanted, options.backend, manifest);
  const name = declared?.zone.name ?? parseZoneName(wanted);
  const backend = remote
    ? options.backend
    : (declared?.zone.backend ?? (manifest && backendOf(options.backend, manifest)));

  const { sets, ignore, warnings } =
    from === undefined
      ? await readLive(name, backend ?? "the server", options, terminal)
      : readRecordsFile(from, name);
  const signed = sets.some(({ type }) => type === "RRSIG");
  const { reservations } = habitsOf(
    manifest && backend ? nameServerFor({ name, backend }, manifest) : undefined,
  );
  const kept = withoutReserved(
    sets.filter(({ type }) => !(signed ? isSignerType(type) : isSignatureData(type))),
    reservations,
    warnings,
  );

  const shown = (configured: ConfiguredBackend) =>
    printableConfig(configured, manifest?.directory ?? ".", warnings);
  const own = declared?.connection && (shown(declared.connection) as Record<string, unknown>);
  const backends = [...(manifest?.backends ?? [])].map(
    ([label, configured]) => [label, shown(configured)] as const,
  );
  const head = manifest
    ? { owner: manifest.owner, backends: remote ? undefined : Object.fromEntries(backends) }
    : { backends: server && { main: shown(server) } };
  const route = own
    ? { connection: { ...own, type: undefined, transfer: undefined }, transferConnection: own.transfer }
    : { backend: server ? "main" : backend };
  // A part of the zone is all that a checked user sees, and `all` would delete the rest.
  const manage = options.as === undefined && !remote ? "all" : undefined;
  await terminal.out.print(
    manifestLines(head, name, { ...route, manage, ignore: ignore.length > 0 ? ignore : undefined }, kept),
  );
  await terminal.err.report("warning", warnings);
  return EXIT.fine;
}

/** A manifest that declared such a set would own it, and undo or delete what its writer does. */
function withoutReserved<Item extends SetRef>(
  sets: Item[],
  reservations: readonly Reservation[],
  warnings: Problem[],
): Item[] {
  const kept = sets.filter((set) => !reservations.some((reservation) => covers(reservation, set)));
  if (kept.length < sets.length) {
    const keepers = [...new Set(reservations.map(({ keeper }) => keeper))].join(" or to ");
    warnings.push({
      code: "NotImported",
      message: `left out ${counted(sets.length - kept.length, "record set")} that may belong to ${keepers}`,
      fix: "declare those that are yours",
    });
  }
  return kept;
}

function backendOf(named: string | undefined, manifest: Manifest): string {
  try {
    return chooseBackend(named, manifest);
  } catch (error) {
    const fix = `give --backend one of: ${[...manifest.backends.keys()].join(", ")}`;
    throw new UserError(problemsOf(error).map((problem) => ({ ...problem, fix })));
  }
}

function declaredView(
  wanted: string,
  backend: string | undefined,
  { labels, declared }: Manifest,
): DeclaredZone | undefined {
  const labelled = labels.get(wanted);
  const name = labelled?.name ?? parseZoneName(wanted);
  const views = declared.zones.filter(
    ({ zone }) => zone.name === name && zone.backend === (backend ?? labelled?.backend ?? zone.backend),
  );
  return views.length === 1 ? views[0] : undefined;
}

async function readLive(
  name: Name,
  backend: string,
  options: ImportOptions,
  terminal: Terminal,
): Promise<Pick<RecordsFile, "sets" | "ignore" | "warnings">> {
  const server = namedServer(options);
  const live = server
    ? await transfer(name, server)
    : await withStore(options, terminal, (service) => service.readRecords({ name, backend }));
  if (live.size > 0) return { sets: [...live], ignore: [], warnings: [...unmanagedIn(live)] };
  throw new UserError({
    code: "ZoneNotServed",
    message: `${backend} has no zone ${name}`,
    fix: "check its name, or give its file with --from",
  });
}

function namedServer({ server, key }: ImportOptions): ConfiguredBackend | undefined {
  if (server === undefined) {
    if (key === undefined) return undefined;
    throw new UserError({ code: "InvalidValue", message: "--key is for a server", fix: "add --server HOST" });
  }
  parseServerAddress(server);
  const config = { type: "rfc2136", server, key: key === undefined ? undefined : { file: key } } as const;
  return { config, baseDirectory: process.cwd() };
}

async function transfer(name: Name, server: ConfiguredBackend): Promise<SetMap> {
  const zone = (await loadBackend(server)).open(name);
  return zone.readZone().finally(() => zone.close());
}

/** A backend's settings with paths from the project's folder, and a variable in place of each secret that is written out. */
function printableConfig(
  { config, baseDirectory }: ConfiguredBackend,
  project: string,
  warnings: Problem[],
): unknown {
  const leftOut = (what: string, env: string) => {
    const message = `${what} is not printed`;
    if (!warnings.some((warning) => warning.message === message))
      warnings.push({ code: "SecretLeftOut", message, fix: `set ${env} to it` });
    return { env };
  };
  const spell = function (this: { name?: string; principal?: string }, key: string, value: unknown) {
    if (typeof value !== "string") return value;
    if (key === "secret") {
      const env = `DNS_KEY_${(this.name ?? "").replace(/\.$/, "").replace(/\W/g, "_").toUpperCase()}`;
      return leftOut(`the secret of the key ${this.name}`, env);
    }
    if (key === "password") {
      const env = `DNS_PASSWORD_${(this.principal ?? "").replace(/\W/g, "_").toUpperCase()}`;
      return leftOut(`the password of ${this.principal}`, env);
    }
    const isPath = ["file", "directory", "keytab"].includes(key) && !isAbsolute(value);
    return isPath ? relative(project, resolve(baseDirectory, value)) || "." : value;
  };
  return JSON.parse(JSON.stringify({ ...{ type: config.type }, ...config }, spell));
}
