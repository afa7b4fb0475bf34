import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { nameServerOf } from "../backends/registry";
import { DISK, type FileTree } from "../base/file-tree";
import { describePlace, describeProblem, type Problem, throwIfAny, UserError } from "../base/problems";
import {
  type BackendChoices,
  backendSchema,
  chooseBackend,
  type ConfiguredBackend,
  withEmbeddedDefault,
} from "../model/backend-config";
import type { Declarations, DeclaredGroup } from "../model/declarations";
import { declareGroup, groupSchema, isMirror, zoneKey, type ZoneRef } from "../model/governance";
import { type Notifiers, notifySchema } from "../model/notify-config";
import { checkServerPolicy, type ServerPolicy, serverPolicySchema } from "../model/server-policy";
import { publicUrlOf, type SignInConfig, signInSchema } from "../model/sign-in-config";
import { expandRecords } from "../planner/expand/declarations";
import { withCopies } from "../planner/expand/mirrors";
import { validateDeclarations } from "../planner/validate";
import { conform } from "./conform";
import { Entry } from "./entry";
import { openManifest } from "./files";
import { moduleSourceOf } from "./module-source";
import { FREE_KEY, manifestSchema } from "./schema";
import { checkServers } from "./servers";
import { isMap } from "./yaml/tree";
import type { RecordFile } from "./zone-records";
import { type ManifestScope, type ReadZone, readZone } from "./zones";

export interface Manifest extends BackendChoices {
  readonly declared: Declarations;
  readonly owner?: string;
  readonly policy: ServerPolicy;
  readonly notify?: Notifiers;
  readonly signIn?: SignInConfig;
  /** The project's folder, as an absolute path. */
  readonly directory: string;
  /** The zones by their keys in the manifest. */
  readonly labels: ReadonlyMap<string, ZoneRef>;
  /** The file or folder, as an absolute path. */
  readonly path: string;
  readonly files: FileTree;
  /** Every file that its declarations were read from. */
  readonly paths: readonly string[];
  readonly recordFiles: readonly RecordFile[];
}

const TOP_KEYS = Object.keys(manifestSchema.shape);
const nameSchema = z.string().min(1);

/**
 * Reads a manifest file, or the files of a folder as one. Throws all its errors together.
 * A `trusted` manifest supplies the backends, and says where each of its zones lives.
 * With `anyBackend` they are a server's, and need not be listed.
 */
export function loadManifest(path: string, trusted?: Manifest, anyBackend = false, files = DISK): Manifest {
  const recordFiles: RecordFile[] = [];
  const problems: Problem[] = [];
  const { directory, roots } = openManifest(path, problems, files);
  for (const root of roots) {
    if (isMap(root.value)) root.allowKeys(TOP_KEYS, FREE_KEY);
    else root.mismatch("a map", "start it with zones:");
  }

  const ownerEntry = setting(roots, "owner");
  const owner = ownerEntry && conform(nameSchema, ownerEntry);
  const own = readBackends(roots, directory, problems, anyBackend, files);
  const choices =
    own && trusted ? { backends: trusted.backends, defaultBackend: trusted.defaultBackend } : own;
  const policy = readPolicy(roots);
  const ownNotifiers = readNotifiers(roots);
  // An untrusted manifest could have any variable sent anywhere, as a password.
  const notify = trusted ? trusted.notify : ownNotifiers;
  const signIn = readSignIn(roots);
  const groups = section(roots, "groups", "web: { admins: [web-ci] }").flatMap(readGroup);
  const zones = readZones(section(roots, "zones", "example.com: { records: ... }"), {
    choices,
    directory,
    files,
    recordFiles,
    trusted,
  });
  const read = [...zones.values()];
  const expanded = expandRecords(read.map((zone) => zone.records));
  for (const problem of expanded.problems) problems.push(problem);
  const views = read.flatMap((zone) => [zone.declared, ...zone.mirrors]);
  const declared = {
    groups,
    zones: views,
    aclRules: read.flatMap((zone) => zone.rules),
    records: withCopies(expanded.records, views.map(({ zone }) => zone).filter(isMirror)),
  };
  // The service validates every run, so a sound manifest is not validated twice.
  if (!choices || problems.length > 0)
    throw new UserError(inOrder(problems.concat(validateDeclarations(declared))));
  const labels = new Map([...zones].map(([label, { records }]) => [label, records.zone]));
  const paths = [...roots.map(({ source }) => source.path), ...recordFiles.flatMap((file) => file.paths)];
  const origin = { path: resolve(path), files, paths, recordFiles };
  return { ...choices, ...origin, declared, owner, policy, notify, signIn, directory, labels };
}

/** `signIn.url`, without the cost of reading the zones. */
export function loadPublicUrl(path: string): string | undefined {
  const problems: Problem[] = [];
  const signIn = readSignIn(openManifest(path, problems, DISK).roots);
  throwIfAny(problems);
  return publicUrlOf(signIn);
}

function readBackends(
  roots: readonly Entry[],
  directory: string,
  problems: Problem[],
  anyBackend: boolean,
  files: FileTree,
): BackendChoices | undefined {
  const reported = problems.length;
  const configured = new Map<string, ConfiguredBackend>();
  for (const entry of section(roots, "backends", "files: { type: zonefile }", sameBackend)) {
    const config = conform(backendSchema, entry);
    const module = config &&
      "module" in config && { moduleSource: moduleSourceOf(entry, config.module, files) };
    if (config) configured.set(entry.key, { config, baseDirectory: entry.directory, ...module });
    if (nameServerOf(configured.get(entry.key))) checkServers(entry, entry.get("transfer"));
  }
  const backends = anyBackend ? configured : withEmbeddedDefault(configured, directory);
  const entry = setting(roots, "defaultBackend");
  const defaultBackend = entry && conform(nameSchema, entry);
  if (problems.length === reported)
    entry?.attempt(() => chooseBackend(defaultBackend, { backends, anyBackend }));
  return problems.length === reported
    ? { backends, defaultBackend, ...(anyBackend && { anyBackend }) }
    : undefined;
}

function readPolicy(roots: readonly Entry[]): ServerPolicy {
  const entry = setting(roots, "policy");
  const policy = (entry?.value && conform(serverPolicySchema, entry)) || {};
  entry?.attempt(() => throwIfAny(checkServerPolicy(policy)));
  return policy;
}

function readNotifiers(roots: readonly Entry[]): Notifiers | undefined {
  const entry = setting(roots, "notify");
  const config = entry && conform(notifySchema, entry);
  if (entry) checkServers(entry.get("email"));
  return entry && config && { ...config, baseDirectory: entry.directory };
}

function readSignIn(roots: readonly Entry[]): SignInConfig | undefined {
  const entry = setting(roots, "signIn");
  const config = entry && conform(signInSchema, entry);
  return entry && config && { ...config, baseDirectory: entry.directory };
}

function readGroup(entry: Entry): DeclaredGroup[] {
  const input = conform(groupSchema, entry);
  const group = input && entry.attempt(() => declareGroup(entry.key, input));
  return group ? [{ group, place: entry.place() }] : [];
}

function readZones(entries: readonly Entry[], scope: ManifestScope): Map<string, ReadZone> {
  const zones = new Map<string, ReadZone>();
  const views = new Map<string, Entry>();
  for (const entry of entries) {
    const zone = readZone(entry, scope);
    if (!zone) continue;
    for (const { zone: view } of [zone.declared, ...zone.mirrors]) {
      const first = views.get(zoneKey(view));
      if (first) {
        const message = `${view.name} is already declared on ${isMirror(view) ? `the backend "${view.backend}"` : "this backend"}, at ${describePlace(first.place())}`;
        entry.report({
          code: "DuplicateZone",
          message,
          fix: "merge the two, or give each view its own backend",
        });
      } else views.set(zoneKey(view), entry);
    }
    zones.set(entry.key, zone);
  }
  return zones;
}

/** Each import prints its backends, so the files of a folder may repeat one. */
function sameBackend(a: Entry, b: Entry): boolean {
  const [first, second] = [a, b].map(({ value, source }) =>
    conform(backendSchema, new Entry(value, source, [])),
  );
  return first !== undefined && isDeepStrictEqual(first, second);
}

/** The members of a top-level map, from all the files. Several may give one only where they `agree`. */
function section(
  roots: readonly Entry[],
  key: string,
  example: string,
  agree?: (a: Entry, b: Entry) => boolean,
): Entry[] {
  const members = new Map<string, Entry>();
  for (const entry of roots.flatMap((root) => [...root.get(key).members(example)])) {
    const first = members.get(entry.key);
    if (!first) members.set(entry.key, entry);
    else if (!agree?.(first, entry)) reportRepeat(entry, first);
  }
  return [...members.values()];
}

/** A top-level value. Several files may give it, if they agree. */
function setting(roots: readonly Entry[], key: string): Entry | undefined {
  const [first, ...others] = roots.map((root) => root.get(key)).filter(({ value }) => value !== undefined);
  for (const entry of others) if (first && entry.value !== first.value) reportRepeat(entry, first);
  return first;
}

function reportRepeat(entry: Entry, first: Entry): void {
  const message = `${entry.title} is already declared at ${describePlace(first.place())}`;
  entry.report({ code: "DuplicateKey", message, fix: "keep it in one file" });
}

/** By file and line, and once each: a faulty anchor is met wherever it is used. */
function inOrder(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [describeProblem(problem), problem]));
  const collator = new Intl.Collator("en", { numeric: true });
  return [...distinct].sort(([a], [b]) => collator.compare(a, b)).map(([, problem]) => problem);
}
