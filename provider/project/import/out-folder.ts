import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { DISK, type FileTree } from "../../base/file-tree";
import { messageOf, systemCodeOf, throwIfAny, UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import { validateDeclarations } from "../../planner/validate";
import { holdsManifest } from "../files";
import { loadManifest, type Manifest } from "../load";
import { headLines } from "../writer";
import type { ImportTarget } from "./import-estate";
import type { ImportedZone } from "./imported-zone";
import { printableConfig } from "./printable-config";
import type { Route, Routes } from "./routes";

/** A manifest's folder that files are added to: all of them or none, and never in place of another. */
export class OutFolder implements ImportTarget {
  readonly #existing?: Manifest;
  readonly #added = new Map<string, string>();
  readonly #labels: Set<string>;
  readonly #views: Set<string>;

  constructor(
    private readonly path: string,
    private readonly remote: boolean,
  ) {
    const kind = DISK.kindOf(path);
    if (kind && kind !== "folder")
      throw new UserError({
        code: "UnwritableFile",
        message: "this is not a folder",
        fix: "give --out a new folder",
        place: { file: path },
      });
    this.#existing = holdsManifest(path, DISK) ? loadManifest(path, undefined, remote) : undefined;
    const labels = [...(this.#existing?.labels ?? [])];
    this.#labels = new Set(labels.map(([label]) => label));
    this.#views = new Set(labels.map(([, { name, backend }]) => this.#viewKey(name, backend)));
  }

  declares(zone: Name, backend: string | undefined): boolean {
    return this.#views.has(this.#viewKey(zone, backend));
  }

  addZone({ name: zone, lines }: ImportedZone, { backend }: Route, isView: boolean): void {
    const name = zone.replace(/(?<=.)\.$/, "");
    const label = isView || this.#labels.has(name) ? `${name}@${backend}` : undefined;
    // A name that starts with a dot would be hidden, and a long one refused.
    this.#add((label ?? name).replace(/^\.|[^\w.@-]/g, "_").slice(0, 200), lines({}, label));
    this.#labels.add(label ?? name);
    this.#views.add(this.#viewKey(zone, backend));
  }

  /** Adds the backends that the folder lacks, and writes nothing unless the whole is a valid manifest. */
  write(routes: Routes): void {
    const { owner, backends = {} } = routes.head();
    if (this.#added.size === 0) return;
    const known = this.#existing?.backends;
    const isKnown = ([name, config]: [string, object]) => {
      const theirs = known?.get(name);
      return theirs && isDeepStrictEqual(printableConfig(theirs, this.path, []), config);
    };
    const isNewOwner = owner !== undefined && owner !== this.#existing?.owner;
    // All of them, since one that is known may be the default, which naming another would end.
    if (isNewOwner || !Object.entries(backends).every(isKnown))
      this.#add("backends", headLines({ owner, backends }));
    this.#check(loadManifest(this.path, undefined, this.remote, this.#asItWillBe()));

    const written: string[] = [];
    try {
      mkdirSync(this.path, { recursive: true });
      for (const [file, text] of this.#added) {
        written.push(join(this.path, file));
        writeFileSync(join(this.path, file), text, { flag: "wx" });
      }
    } catch (error) {
      for (const path of systemCodeOf(error) === "EEXIST" ? written.slice(0, -1) : written)
        rmSync(path, { force: true });
      const message = `the folder cannot be written (${messageOf(error)})`;
      throw new UserError({
        code: "UnwritableFile",
        message,
        fix: "check its rights, and the free space",
        place: { file: this.path },
      });
    }
  }

  /** A zone that names no backend must not move to one that is added. */
  #check({ declared, labels }: Manifest): void {
    const moved = [...(this.#existing?.labels ?? [])].filter(
      ([label, { backend }]) => labels.get(label)?.backend !== backend,
    );
    throwIfAny([
      ...validateDeclarations(declared),
      ...moved.map(([label]) => ({
        code: "AmbiguousBackend",
        message: `the import would move ${label}, which names no backend, to another`,
        fix: "declare its backend, or give --out a new folder",
        place: { file: this.path },
      })),
    ]);
  }

  #viewKey(zone: Name, backend: string | undefined): string {
    return this.remote ? zone : `${zone} ${backend}`;
  }

  #add(stem: string, lines: Iterable<string>): void {
    let file = `${stem}.yaml`;
    for (let n = 2; this.#added.has(file) || DISK.kindOf(join(this.path, file)); n++)
      file = `${stem}-${n}.yaml`;
    this.#added.set(file, `${[...lines].join("\n")}\n`);
  }

  #asItWillBe(): FileTree {
    const isFolder = (path: string) => resolve(path) === resolve(this.path);
    const added = (path: string) => (isFolder(dirname(path)) ? this.#added.get(basename(path)) : undefined);
    return {
      ...DISK,
      read(path) {
        const text = added(path);
        return text === undefined ? DISK.read(path) : Buffer.from(text);
      },
      list: (path) =>
        isFolder(path) ? [...(DISK.list(path) ?? []), ...this.#added.keys()] : DISK.list(path),
    };
  }
}
