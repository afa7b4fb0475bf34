import type { ZoneBackend } from "../backends/backend";
import { loadBackend } from "../backends/registry";
import { groupBy } from "../base/group-by";
import { UserError } from "../base/problems";
import type { Name } from "../dns/name";
import { chooseBackend, type ConfiguredBackend, isOwnConnection } from "../model/backend-config";
import type { DeclaredZone } from "../model/declarations";
import { wordsFor } from "../model/engines";
import { byZone, distinctZones, firstViewOf, isMirror, zoneKey, type ZoneRef } from "../model/governance";
import type { KnownZone, Location, OwnedMirror } from "../model/known";
import type { Policy } from "../model/policy";
import type { Context } from "./context";
import { chooseNamesake, plainName } from "./namesakes";
import type { Run } from "./service";

/** A zone, with the way to reach it and its entry in the store. */
export interface LocatedZone {
  readonly zone: ZoneRef;
  readonly location: Location;
  readonly connection?: ConfiguredBackend;
  readonly apexCname?: boolean;
  readonly known?: KnownZone;
  /** The store's other entries with this zone's and this backend's name, which are at other addresses. */
  readonly namesakes: readonly KnownZone[];
  /** Only of a mirror: its first view, and the store's entry for that. */
  readonly first?: { readonly zone: ZoneRef; readonly known?: KnownZone };
  /** The policy that the store is to keep for it. */
  readonly policy?: Policy;
  /** Holds a connection only while `work` runs, so that a run over many zones keeps few open. */
  use<Result>(work: (backend: ZoneBackend) => Promise<Result>): Promise<Result>;
}

/** A locator for all the store's zones, or for the views of one. */
export async function locatorFor(context: Context, name?: Name): Promise<ZoneLocator> {
  return new ZoneLocator(context, await context.store.zones(name && [name]));
}

/** Finds where zones live, from a run's backends and the store's zones. */
export class ZoneLocator {
  readonly #views: Map<Name, KnownZone[]>;
  readonly #connections: Map<string, ConfiguredBackend | undefined>;
  readonly #toCreate: Set<string>;
  readonly #declared: Map<string, DeclaredZone>;

  constructor(
    private readonly choices: Context,
    known: readonly KnownZone[],
    private readonly run?: Run,
  ) {
    this.#views = groupBy(known, ({ zone }) => zone.name);
    const { zones, trusted } = choices;
    // The last word is the trusted manifest's.
    const declared = [zones, run?.previous?.zones, run?.declared.zones, trusted?.declared.zones].flatMap(
      (list) => list ?? [],
    );
    this.#connections = new Map(declared.map(({ zone, connection }) => [zoneKey(zone), connection]));
    // A mirror that only `previous` has is one no longer.
    this.#declared = byZone(
      [zones, run?.declared.zones, trusted?.declared.zones].flatMap((list) => list ?? []),
    );
    const creators = trusted ? trusted.declared.zones : [...(zones ?? []), ...(run?.declared.zones ?? [])];
    this.#toCreate = new Set(creators.filter(({ create }) => create).map(({ zone }) => zoneKey(zone)));
  }

  /** The view that a bare zone name means. */
  async choose(name: Name, backend?: string): Promise<ZoneRef> {
    if (backend !== undefined && isOwnConnection(backend)) return { name, backend };
    const [trusted, another] =
      this.choices.trusted?.declared.zones.filter(({ zone }) => zone.name === name && !isMirror(zone)) ?? [];
    if (trusted && !another) return { name, backend: trusted.zone.backend };
    const stored =
      backend === undefined
        ? this.#viewsOf(name).filter((view) => view.declaredBy.length > 0 && !isMirror(view.zone))
        : [];
    const views = [...new Map(stored.map((view) => [plainName(view), view])).values()];
    if (views.length > 1) {
      throw new UserError({
        code: "AmbiguousBackend",
        message: `${name} is on several backends (${views.map(({ zone }) => zone.backend).join(", ")})`,
        fix: "set backend to the one that you mean",
      });
    }
    const [view] = views;
    return view ? this.#ours(view) : { name, backend: chooseBackend(backend, this.choices) };
  }

  /** The project's zones, and the store's others under this run's backend names. Mirrors are left out. */
  async all(): Promise<ZoneRef[]> {
    const { zones = [], trusted } = this.choices;
    const declared = [...zones, ...(trusted?.declared.zones ?? [])].map(({ zone }) => zone);
    const names = new Set(declared.map(({ name }) => name));
    const stored = [...this.#views.values()]
      .flat()
      .filter(({ zone }) => !names.has(zone.name) && !isMirror(zone));
    const others = await Promise.all(stored.map((view) => this.#ours(view)));
    return distinctZones([...declared.filter((zone) => !isMirror(zone)), ...others]);
  }

  /** The mirrors that owners have declared in the store, under this run's backend names. */
  async storedMirrors(name: Name): Promise<OwnedMirror[]> {
    const mirrors: OwnedMirror[] = [];
    for (const view of this.#viewsOf(name)) {
      const { zone, owner } = view;
      if (!isMirror(zone) || owner === null) continue;
      const first = await this.translate(firstViewOf(zone));
      // Another server's zone may go by the same backend name.
      const entry = await this.entryOf(first);
      if (entry && entry.zone.backend !== zone.mirrorOf) continue;
      mirrors.push({ zone: { ...(await this.#ours(view)), mirrorOf: first.backend }, owner });
    }
    return mirrors;
  }

  /** These zones, and after them the mirrors that the project or the store gives them. */
  async withMirrors(zones: readonly ZoneRef[]): Promise<ZoneRef[]> {
    const keys = new Set(zones.map(zoneKey));
    const mirrors = [...this.#declared.values()].map(({ zone }) => zone).filter(isMirror);
    for (const name of new Set(zones.map((zone) => zone.name)))
      for (const { zone } of await this.storedMirrors(name))
        if (!this.#declared.has(zoneKey(zone))) mirrors.push(zone);
    return distinctZones([...zones, ...mirrors.filter((zone) => keys.has(zoneKey(firstViewOf(zone))))]);
  }

  /** A zone, with its first view if it is a mirror. A declaration outranks the store. */
  async findWithFirst(zone: ZoneRef): Promise<LocatedZone> {
    const located = await this.find(zone);
    const lists = [this.run?.declared, this.run?.owner.kind === "resource" ? this.run.previous : undefined];
    const key = zoneKey(zone);
    const copied = () =>
      lists.flatMap((declared) => declared?.records ?? []).find((list) => zoneKey(list.zone) === key);
    const declared = this.#declared.get(key)?.zone ?? copied();
    const { mirrorOf } =
      declared ??
      (await this.storedMirrors(zone.name)).find((entry) => zoneKey(entry.zone) === key)?.zone ??
      {};
    if (mirrorOf === undefined) return located;
    const first = { name: zone.name, backend: mirrorOf };
    return { ...located, first: { zone: first, known: await this.entryOf(first) } };
  }

  /** A zone as the store or the history names it, under this run's name for its backend. */
  async translate(zone: ZoneRef): Promise<ZoneRef> {
    const view = this.#viewsOf(zone.name).find((other) => other.zone.backend === zone.backend);
    return view ? this.#ours(view) : zone;
  }

  /** The store's entry for a zone, even one that this run cannot reach. */
  async entryOf(zone: ZoneRef): Promise<KnownZone | undefined> {
    if (this.choices.backends.has(zone.backend)) return (await this.find(zone)).known;
    return this.#viewsOf(zone.name).find((view) => view.zone.backend === zone.backend);
  }

  async find({ name, backend: backendName }: ZoneRef): Promise<LocatedZone> {
    const zone = { name, backend: backendName };
    const exact = this.#viewsOf(name).find((view) => view.zone.backend === backendName);
    const { remote } = this.choices;
    const connection = remote ? undefined : (this.#connections.get(zoneKey(zone)) ?? exact?.connection);
    if (!remote && !connection && exact?.connectionProblem) throw new UserError(exact.connectionProblem);
    const backend = remote?.backend ?? (await loadBackend(connection ?? this.#configured(zone)));
    const location = backend.locate();
    const create = (remote ? this.#connections : this.#toCreate).has(zoneKey(zone));
    const namesakes = this.#viewsOf(name).filter((view) => plainName(view) === backendName);
    const isOwn = remote ?? isOwnConnection(backendName);
    const known =
      (isOwn ? exact : await chooseNamesake(namesakes, location, this.run?.owner, this.choices)) ??
      this.#underAnotherName(name, location);
    let opened: ZoneBackend | undefined;
    return {
      zone,
      location,
      connection,
      apexCname: backend.abilities?.apexCname,
      known,
      namesakes: namesakes.filter((view) => view !== known),
      async use(work) {
        opened ??= backend.open(name, { create });
        try {
          return await work(opened);
        } finally {
          await opened.close();
        }
      },
    };
  }

  /**
   * Owners who share a zone need not give its backend the same name, nor use the same key. Another key
   * may also mean another view, so it is taken for the same one only where nothing speaks against that.
   */
  #underAnotherName(name: Name, { address, key }: Location): KnownZone | undefined {
    const views = this.#viewsOf(name).filter(
      (view) => this.#isForeign(view) && view.location.address === address,
    );
    const sameKey = views.find((view) => view.location.key === key);
    const [view] = views;
    if (sameKey || !view || views.length > 1) return sameKey;
    const onlyOurs = view.declaredBy.length === 1 && view.declaredBy[0] === this.run?.owner.id;
    const viewsDeclared = this.run?.declared.zones.filter(({ zone }) => zone.name === name).length ?? 0;
    return onlyOurs || viewsDeclared > 1 ? undefined : view;
  }

  #isForeign({ zone }: KnownZone): boolean {
    // An API has one view of a zone, whatever its backend is called.
    if (this.choices.remote) return true;
    return !this.choices.backends.has(zone.backend) && !this.#connections.has(zoneKey(zone));
  }

  async #ours(view: KnownZone): Promise<ZoneRef> {
    const { name, backend } = view.zone;
    if (this.choices.remote) return { name, backend };
    if (this.choices.backends.has(plainName(view))) return { name, backend: plainName(view) };
    for (const [ours, configured] of this.#isForeign(view) && !view.connection ? this.choices.backends : []) {
      if ((await loadBackend(configured)).locate().address === view.location.address)
        return { name, backend: ours };
    }
    return { name, backend };
  }

  #configured({ name, backend }: ZoneRef): ConfiguredBackend {
    const configured = this.choices.backends.get(backend);
    if (configured) return configured;
    throw new UserError({
      code: "UnknownBackend",
      ...(isOwnConnection(backend)
        ? {
            message: `${name} has a connection of its own, which the store does not hold`,
            fix: `restore the store, or rebuild it with ${wordsFor(this.choices.tenant).recall}`,
          }
        : {
            message: `${name} is on the backend "${backend}", which is not configured`,
            fix: "add it to backends",
          }),
    });
  }

  #viewsOf(name: Name): readonly KnownZone[] {
    return this.#views.get(name) ?? [];
  }
}
