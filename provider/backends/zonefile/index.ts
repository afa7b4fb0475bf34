import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { DISK } from "../../base/file-tree";
import { messageOf, type Problem, problemsOf, systemCodeOf } from "../../base/problems";
import { isInside } from "../../dns/master-file/include";
import type { Name } from "../../dns/name";
import { SetMap, type SetRef } from "../../dns/record-set";
import { type ZonefileConfig, zonefileSchema } from "../../model/backend-settings/zonefile";
import {
  defineBackend,
  type HostZone,
  type Location,
  sameSet,
  type SetChange,
  type SetProblem,
  WriteError,
} from "../kit";
import { ABILITIES } from "./abilities";
import { isStockSoa, nextSoa } from "./apex";
import { zoneFileName, zoneOfFileName, zoneOfShortenedFile } from "./file-name";
import { withFileLock } from "./lock";
import { changeRefusals, fileRefusals, journalRefusals } from "./refusals";
import { publishDraft, writeDraft } from "./replace";
import { type Contents, ZoneFile } from "./zone-file";

export default defineBackend({
  name: "zonefile",
  settings: zonefileSchema,
  abilities: ABILITIES,
  connect: (config, { directory }) => ({
    locate: () => locateZonefile(config, directory),
    zoneNames: () => listZonefile(config, directory),
    open: (zone) => openZonefile(config, directory, zone),
  }),
});

export function locateZonefile(config: ZonefileConfig, baseDirectory: string): Location {
  return { address: resolve(baseDirectory, config.directory) };
}

function listZonefile(config: ZonefileConfig, baseDirectory: string): Promise<Name[]> {
  const directory = resolve(baseDirectory, config.directory);
  const zoneOf = (file: string) => zoneOfFileName(file) ?? zoneOfShortenedFile(join(directory, file)) ?? [];
  return Promise.resolve((DISK.list(directory) ?? []).flatMap(zoneOf));
}

function openZonefile(config: ZonefileConfig, baseDirectory: string, zone: Name): HostZone {
  const directory = resolve(baseDirectory, config.directory);
  const root = isInside(directory, baseDirectory) ? resolve(baseDirectory) : directory;
  return new FiledZone(new ZoneFile(join(directory, zoneFileName(zone)), zone, root), !!config.rewrite);
}

class FiledZone implements HostZone {
  constructor(
    private readonly file: ZoneFile,
    private readonly rewrite: boolean,
  ) {}

  refusals(changes: readonly SetChange[]): SetProblem[] {
    return changes.length === 0 ? [] : this.#refusals(changes, this.file.read());
  }

  // Callers get maps of their own, since the next write starts from the parsed one.
  readZone(): Promise<SetMap> {
    return Promise.resolve().then(() => new SetMap(this.file.read().sets));
  }

  readSets(refs: readonly SetRef[]): Promise<SetMap> {
    return Promise.resolve().then(() => {
      const { sets } = this.file.read();
      return new SetMap(refs.flatMap(({ name }) => sets.at(name)));
    });
  }

  async apply(changes: readonly SetChange[]): Promise<void> {
    try {
      const exists = this.file.read().digest !== undefined;
      if (exists && changes.length === 0) return;
      const target = this.#target();
      await withFileLock(target, (draft) => this.#replace(target, draft, changes));
    } catch (error) {
      throw error instanceof WriteError ? error : new WriteError("notApplied", this.#problemsOf(error));
    }
  }

  close(): Promise<void> {
    this.file.forget();
    return Promise.resolve();
  }

  /** The file behind any symbolic links, so that they survive, and every path to it shares one lock. */
  #target(): string {
    const { path } = this.file;
    if (existsSync(path)) return realpathSync(path);
    mkdirSync(dirname(path), { recursive: true });
    return join(realpathSync(dirname(path)), basename(path));
  }

  #replace(target: string, draft: string, changes: readonly SetChange[]): void {
    const { file } = this;
    const live = file.read();
    if (live.digest !== undefined && changes.length === 0) return;
    const stale = changes.filter((change) => !isAsExpected(change, live.sets));
    if (stale.length > 0) throw this.#conflict(stale.map(({ name, type }) => `${name} ${type}`));
    const refusals = this.#refusals(changes, live);
    if (refusals.length > 0) throw new WriteError("notApplied", refusals);

    // The parsed sets become the next version. The read-back then parses what is truly in the file.
    file.forget();
    applyChanges(changes, live.sets, file.zone);
    writeDraft(draft, target, file.linesFor(live.sets, live.outside));
    publishDraft(draft, target, () => {
      // Editors do not take the lock.
      if (!file.stillHolds(live)) throw this.#conflict(["the zone file"]);
    });
  }

  #refusals(changes: readonly SetChange[], live: Contents): SetProblem[] {
    const { path, zone } = this.file;
    return [
      ...journalRefusals(path),
      ...fileRefusals(live, this.rewrite),
      ...changeRefusals(changes, live.sets, zone),
    ];
  }

  #conflict(subjects: readonly string[]): WriteError {
    const problems = subjects.map((subject) => ({
      code: "Conflict",
      message: `${subject} was changed by someone else since it was read, so nothing was written`,
      fix: "plan again",
      place: { file: this.file.path },
    }));
    return new WriteError("conflict", problems);
  }

  #problemsOf(error: unknown): Problem[] {
    const place = { file: this.file.path };
    if (systemCodeOf(error) === undefined) return problemsOf(error, place);
    return [
      {
        code: "UnwritableFile",
        message: `the zone file cannot be written (${messageOf(error)})`,
        fix: "check the free space, and that you may write both the file and its folder",
        place,
      },
    ];
  }
}

function isAsExpected(change: SetChange, live: SetMap): boolean {
  const set = live.get(change);
  if (sameSet(set, change.before)) return true;
  // An earlier write of the same run may have had to make up an SOA, which a declared one replaces.
  const stockOrAbsent = change.type === "SOA" && (!change.before || isStockSoa(change.before, live));
  return stockOrAbsent && set !== undefined && isStockSoa(set, live);
}

function applyChanges(changes: readonly SetChange[], sets: SetMap, zone: Name): void {
  const liveSoa = sets.get({ name: zone, type: "SOA" });
  for (const change of changes) {
    if (change.after) sets.put(change.after);
    else sets.delete(change);
  }
  const declaredSoa = changes.find(({ type }) => type === "SOA")?.after ?? undefined;
  sets.put(nextSoa(zone, sets, liveSoa, declaredSoa));
}
