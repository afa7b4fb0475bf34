import { type Problem, problemsOf } from "../../../base/problems";
import type { Name } from "../../../dns/name";
import { type RecordSet, SetMap } from "../../../dns/record-set";
import { isOwnConnection } from "../../../model/backend-config";
import { endpointSchema } from "../../../model/backend-settings/fields";
import { isVital } from "../../../model/validation";
import type { ImportedZone } from "../../../project/import/imported-zone";
import type { Route } from "../../../project/import/routes";
import { inReadingOrder, oneLine } from "../../../project/writer";
import { formatId } from "../../../resources/import-id";
import { spellZone } from "../../../resources/kinds/resource";
import { importedBy, listImportId, spellRecord } from "../../../resources/kinds/zone-records";
import { recordSetShape, zoneRecordsShape } from "../../../resources/shapes";
import type { Program, ProgramResource, ProgramZone } from "./program";

/** Above this, a resource for each set makes the engines slow. */
const MOST_RESOURCES = 500;
const LONGEST_NAME = 200;

/** Turns imported zones into resources that adopt what exists. */
export class ProgramBuilder {
  readonly warnings: Problem[] = [];
  readonly #zones: ProgramZone[] = [];
  /** Only those in use, so that the program needs no other's secret. */
  readonly #backends = new Map<string, object>();
  readonly #zoneNames = new Set<string>();
  readonly #resourceNames = new Set<string>();

  /** With `fromFiles`, the zones' backends may hold other sets than those imported. */
  constructor(private readonly source: { fromFiles: boolean; endpoint?: string }) {}

  async add(imported: ImportedZone, route: Route, isView = false): Promise<void> {
    const { name: zoneName, ignore, comments } = imported;
    const zone = spellZone(zoneName);
    const backend = route.backend && isOwnConnection(route.backend) ? zone : route.backend;
    if (backend && route.printBackend) this.#backends.set(backend, route.printBackend());
    const stem = isView ? `${zone} ${backend}` : zone;
    const live = this.source.fromFiles ? await this.#readLive(zoneName, route) : new SetMap(imported.found);
    // The server keeps the SOA's serial, and a list's import leaves it out.
    const sets = inReadingOrder(imported.sets.filter(({ type }) => type !== "SOA"));

    const list = (): ProgramResource => ({
      kind: zoneRecordsShape.name,
      name: unique(stem, this.#resourceNames),
      inputs: {
        zone,
        backend,
        ignore: ignore.length > 0 ? ignore : undefined,
        records: sets.map((set) => spellRecord(set, zoneName)),
      },
      importId: live?.size ? listImportId({ zone, backend, ignore }) : undefined,
      comments: [...comments].flatMap(({ name, type, lines }) =>
        lines.map((line) => oneLine(`${name} ${type}: ${line}`)),
      ),
    });
    const single = (set: RecordSet): ProgramResource => {
      const record = spellRecord(set, zoneName);
      const label = record.name === "@" ? "" : record.name;
      const id = formatId({ backend, parts: [zone, record.name, set.type] });
      return {
        kind: recordSetShape.name,
        name: unique(`${label} ${stem} ${set.type}`, this.#resourceNames),
        inputs: { zone, backend, ...record },
        importId: !live || live.has(set) ? id : undefined,
        comments: comments.get(set)?.lines.map(oneLine) ?? [],
      };
    };
    const resources = this.#suitsList(imported, live) ? [list()] : sets.map(single);
    if (resources.length > 0) this.#zones.push({ name: unique(stem, this.#zoneNames), resources });
  }

  program(): Program {
    const settings = {
      // One with a password in it is not valid.
      endpoint: endpointSchema.safeParse(this.source.endpoint).data,
      backends: this.#backends.size > 0 ? Object.fromEntries(this.#backends) : undefined,
    };
    return { settings, zones: this.#zones };
  }

  /** A list's import takes every set that it does not ignore, and its first update would delete those that it does not list. */
  #suitsList({ name, sets, ignore }: ImportedZone, live: SetMap | undefined): boolean {
    if (sets.length <= MOST_RESOURCES && ignore.length === 0) return false;
    const listed = new SetMap(sets);
    if (live && importedBy(name, ignore, live).every((set) => listed.has(set) || isVital(set, name)))
      return true;
    this.warnings.push({
      code: "NotListed",
      message: `${name} may hold sets that are neither imported nor ignored, and one list would adopt those too`,
      fix: "keep the resource that each set gets in its place, which needs no ignore rule",
    });
    return false;
  }

  async #readLive(zone: Name, { readLive }: Route): Promise<SetMap | undefined> {
    let cause = "its backend was not asked";
    try {
      if (readLive) return await readLive(zone);
    } catch (error) {
      cause = problemsOf(error)[0]?.message ?? cause;
    }
    this.warnings.push({
      code: "NotCompared",
      message: `every set of ${zone} is taken to exist already, since ${cause}`,
      fix: "remove the import of any that the first plan does not find",
    });
    return undefined;
  }
}

/** An identifier of both languages, and a file name, that is not taken yet. */
function unique(words: string, taken: Set<string>): string {
  const parts = words
    .toLowerCase()
    .replaceAll("*", "wildcard")
    .match(/[a-z\d]+/g) ?? ["root"];
  const stem = parts.join("_").replace(/^\d/, "_$&").slice(0, LONGEST_NAME);
  let name = stem;
  for (let n = 2; taken.has(name); n++) name = `${stem}_${n}`;
  taken.add(name);
  return name;
}
