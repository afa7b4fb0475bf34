import { EventEmitter, once } from "node:events";
import { memoized } from "../base/memoized";
import { UserError } from "../base/problems";
import type { Service } from "../core/service";
import type { Name } from "../dns/name";
import { type BackendChoices, isOwnConnection, withEmbeddedDefault } from "../model/backend-config";
import type { Declarations, DeclaredZone } from "../model/declarations";
import { zoneKey, type ZoneRef } from "../model/governance";
import type { OwnedMirror } from "../model/known";
import { configuredBackend } from "./configured-backend";
import type { Engine, Handle } from "./engine";
import { LiveSets } from "./live-sets";
import { Presumed } from "./presumed";
import { Preview } from "./preview";
import { Program } from "./program";
import { isRefusal } from "./refusals";
import type { ProviderConfig } from "./shapes";
import { Stack } from "./stack";
import type { Values } from "./values";
import { WriteOrder } from "./write-order";

const ZONE_WAIT_MS = 3000;

/** One configured provider, for the length of one preview, update, refresh or destroy. */
export class Session {
  readonly program: Program;
  readonly presumed = new Presumed();
  readonly preview = new Preview();
  readonly writes = new WriteOrder();
  readonly stack = new Stack();
  /** The state of the program's resources, for their replacements, which Create is not sent. A forced one has only inputs. */
  readonly formers = new Map<Handle, { readonly outputs?: Values; readonly inputs?: Values }>();
  /** The resource that is diffed next has had another provider, with other backends. */
  providerChanged = false;
  /** The new backend of each view whose `Zone` moves in this run, for its rules, whose state has no mirrors. */
  readonly moves = new Map<string, string>();
  /** The resources that this run has read for an import, which the state may never hold. */
  readonly importing = new Set<Handle>();
  /** The resources that have failed. Those that wait on them are never heard of. */
  readonly failed = new Set<Handle>();
  readonly live: LiveSets;
  readonly #connections = new EventEmitter().setMaxListeners(0);
  readonly #endings: (() => Promise<void>)[] = [];

  /** Read once, since a zone that this run adds is the program's. */
  readonly knownZones = memoized(() => this.service.zones());

  readonly #knownMirrors = new Map<Name, Promise<OwnedMirror[]>>();

  private constructor(
    readonly service: Service,
    readonly choices: BackendChoices,
    readonly engine: Engine,
    /** The service reads this list as it grows. */
    private readonly zones: DeclaredZone[],
  ) {
    this.program = new Program(engine);
    this.live = new LiveSets(service);
  }

  static async open(config: ProviderConfig, engine: Engine): Promise<Session> {
    const { openProject, uncheckedRights } = await import("../project/open");
    const directory = engine.projectDirectory;
    const configured = Object.entries(config.backends ?? {});
    const own = new Map(
      configured.map(([name, config]) => [name, configuredBackend(name, config, directory)]),
    );
    const zones: DeclaredZone[] = [];
    const door = {
      env: process.env,
      directory,
      tenant: engine.tenant,
      names: { actAs: "actAs", policyFrom: "policyFrom" },
    };
    const { service, project } = await openProject(config, door, (trusted, anyBackend) => ({
      backends: trusted?.backends ?? (anyBackend ? own : withEmbeddedDefault(own, directory)),
      defaultBackend: (trusted ?? config).defaultBackend,
      anyBackend,
      policy: config.policy,
      directory,
      declared: { zones },
    }));
    for (const warning of uncheckedRights(config, "set actAs")) await engine.warn(undefined, warning);
    return new Session(service, project, engine, zones);
  }

  /** Read once, since a mirror that this run adds is the program's. A server copies to its own. */
  knownMirrors(name: Name): Promise<OwnedMirror[]> {
    if (this.choices.anyBackend) return Promise.resolve([]);
    const mirrors = this.#knownMirrors.get(name) ?? this.service.mirrors(name);
    this.#knownMirrors.set(name, mirrors);
    return mirrors;
  }

  atEnd(work: () => Promise<void>): void {
    this.#endings.push(work);
  }

  /** For the engine to call after the run's last step. */
  async end(): Promise<void> {
    if (this.failed.size > 0) return;
    await Promise.all(this.#endings.splice(0).map((work) => work()));
  }

  /** Lets the records of a zone with its own connection be reached without the store. */
  noteConnections({ zones }: Declarations): void {
    for (const declared of zones.filter(({ connection }) => connection)) {
      this.zones.push(declared);
      this.#connections.emit(zoneKey(declared.zone));
    }
  }

  /** A refresh reads resources in no order, so a record may be a moment ahead of its `Zone`. */
  async awaitConnections({ records, aclRules }: Declarations): Promise<void> {
    for (const { zone } of [...records, ...aclRules].filter(({ zone }) => isOwnConnection(zone.backend))) {
      const noted = () => this.zones.some((declared) => zoneKey(declared.zone) === zoneKey(zone));
      if (noted() || (await this.service.zone(zone)) || noted()) continue;
      await once(this.#connections, zoneKey(zone), { signal: AbortSignal.timeout(ZONE_WAIT_MS) }).catch(
        () => undefined,
      );
    }
  }

  async isServed(zone: ZoneRef): Promise<boolean> {
    const soa = { name: zone.name, type: "SOA" };
    return (await this.service.readRecords(zone, [soa])).has(soa);
  }

  /** Whether the declared zones exist. One that the actor may not reach is taken to. */
  async servesAll({ zones }: Declarations): Promise<boolean> {
    const served = zones.map(({ zone }) => this.isServed(zone).catch(isRefusal));
    return (await Promise.all(served)).every(Boolean);
  }

  /** The program's own `Zone` comes first, since a preview or a new CI runner has no store that knows it. */
  async findZone(name: Name, named?: string): Promise<ZoneRef> {
    const declared = [this.program, this.presumed].map((source) => source.backendsOf(name));
    const [backend, ...others] = (named === undefined && declared.find(({ length }) => length > 0)) || [];
    if (backend === undefined) return this.service.findZone(name, named);
    if (others.length === 0) return { name, backend };
    throw new UserError({
      code: "AmbiguousBackend",
      message: `the program declares ${name} on several backends (${[backend, ...others].join(", ")})`,
      fix: "name one",
      place: { property: "backend" },
    });
  }
}
