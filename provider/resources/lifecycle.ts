import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { PartlyApplied, type Run } from "../core/service";
import type { Action } from "../model/change";
import { type Declarations, NO_DECLARATIONS } from "../model/declarations";
import type { Owner } from "../model/owner";
import { describeSet } from "../model/validation";
import { changesRecords, type Plan } from "../planner/plan";
import { validateDeclarations } from "../planner/validate";
import { withDeadline } from "./deadline";
import type { Handle } from "./engine";
import { parseInputs, shapeProblems } from "./inputs";
import type { Resource } from "./kinds/resource";
import { foreseeOutputs, listChanges } from "./preview";
import { adopt, restore } from "./restore";
import type { Session } from "./session";
import { hasState, readState, type State, toOutputs } from "./state";
import { changedKeys, holdsUnknown, pick, unknownKeys, type Values } from "./values";
import { excuseMissingAddress, foreseenObjections } from "./write-order";

/** Top-level properties. `replaces` is a part of `changed`. */
export interface Difference {
  readonly changed: readonly string[];
  readonly replaces: readonly string[];
  readonly items?: ReadonlyMap<string, Action>;
}

export interface WriteOptions {
  readonly preview: boolean;
  /** In seconds; 0 is no limit. */
  readonly timeout: number;
}

/** A create that failed, but may have left something that the state should keep track of. */
export class PartlyCreated extends UserError {
  constructor(
    problems: readonly Problem[],
    readonly id: string,
    readonly outputs: Values,
  ) {
    super(problems);
  }
}

/** The operations on one resource, each a translation into a call of the service. */
export class Lifecycle<Inputs extends Values> {
  constructor(
    private readonly resource: Resource<Inputs>,
    private readonly handle: Handle,
    private readonly session: Session,
  ) {}

  /** The engine runs checks and diffs one at a time, so neither touches the network. */
  check(values: Values): Problem[] {
    this.session.program.include(this.handle);
    if (holdsUnknown(values)) return shapeProblems(this.resource.shape.inputs, values);
    try {
      return validateDeclarations(this.#declare(this.#parse(values)));
    } catch (error) {
      return problemsOf(error);
    }
  }

  async diff(olds: Values, news: Values, ignored: readonly string[]): Promise<Difference> {
    const { resource, session } = this;
    const state = readState(resource, olds, session.engine);
    const unknown = unknownKeys(news);
    let inputs: Inputs | undefined;
    let changed: string[];
    try {
      const known = this.#parse({
        ...news,
        ...pick(state.inputs, [...unknown, ...this.#keysIn(ignored)]),
      });
      inputs = await resource.place(known, session, state.inputs);
      changed = [...unknown, ...this.#changes(state.inputs, inputs)];
    } catch (error) {
      // Old values that stand in for unknown ones may not fit the rest, as an address does not fit a CNAME.
      if (unknown.length === 0 || !(error instanceof UserError)) throw error;
      changed = changedKeys(state.inputs, { ...pick(state.inputs, ["backend"]), ...news });
    }
    if (state.undeclared?.length) changed.push("undeclared");
    // An import cannot mark its sets, since the same call serves `get` and imports that are only previewed.
    if (state.imported && !session.importing.has(this.handle))
      await adopt(this.#owner(state), this.#declare(state.inputs), session);

    const replaces = [...new Set(changed)].filter((key) => resource.identity.includes(key));
    if (replaces.length > 0) session.replaced.set(this.handle, olds);
    else if (inputs) this.#announce(inputs);
    const items =
      inputs && unknown.length + replaces.length === 0
        ? resource.itemChanges?.(state.inputs, inputs)
        : undefined;
    return { changed: [...new Set(changed)], replaces, items };
  }

  async create(values: Values, options: WriteOptions): Promise<{ id: string; outputs: Values }> {
    if (holdsUnknown(values)) return { id: "", outputs: this.#foresee(values) };
    const { resource, session } = this;
    const outgoing = session.replaced.get(this.handle);
    const predecessor = outgoing && readState(resource, outgoing, session.engine);
    const typed = this.#parse(values);
    const inputs = await resource.place(typed, session, predecessor?.inputs);
    this.#announce(inputs);

    // A replacement that cannot stand beside its predecessor is applied as an edit of it, which needs no store.
    const edited = predecessor && resource.displaces?.(inputs, predecessor.inputs) ? predecessor : undefined;
    const state = { owner: edited?.owner ?? session.engine.newOwnerId(this.handle), inputs };
    const id = resource.id(typed);
    const outputs = toOutputs(resource, state);
    try {
      await this.#converge(state, edited, options);
    } catch (error) {
      if (error instanceof PartlyApplied && !edited) throw new PartlyCreated(error.problems, id, outputs);
      const fix = session.engine.fixes.alreadyExists(this.handle, id);
      throw new UserError(
        problemsOf(error).map((problem) =>
          problem.code === "RecordAlreadyExists" ? { ...problem, fix } : problem,
        ),
      );
    }
    return { id: options.preview ? "" : id, outputs };
  }

  async update(
    olds: Values,
    values: Values,
    ignored: readonly string[],
    options: WriteOptions,
  ): Promise<Values> {
    const { resource, session } = this;
    const previous = readState(resource, olds, session.engine);
    if (holdsUnknown(values)) return this.#foresee(values, olds);
    // What is ignored is someone else's to change, so it is written back as it is now.
    const keys = this.#keysIn(ignored);
    const live = keys.length > 0 ? await resource.refresh(previous.inputs, session) : undefined;
    const kept = live && pick(live, keys);
    const inputs = await resource.place(this.#parse({ ...values, ...kept }), session, previous.inputs);
    const state = { owner: previous.owner, inputs };
    // A set that leaves a list may be moving to a resource of its own, and must not be deleted on the way.
    if (resource.itemChanges) await session.program.awaitQuiet();
    await this.#converge(state, { ...previous, inputs: { ...previous.inputs, ...kept } }, options);
    return toOutputs(resource, state);
  }

  async delete(outputs: Values, timeout: number): Promise<void> {
    const state = readState(this.resource, outputs, this.session.engine);
    // A replacement has this same handle, so whatever the program declares at all must stay.
    const owner = this.#owner(state, (declarer) => declarer !== undefined);
    const run = { owner, declared: NO_DECLARATIONS, previous: this.#declare(state.inputs) };
    await this.#warn((await this.#write(run, timeout)).warnings);
    this.session.replaced.delete(this.handle);
  }

  /** A refresh, which keeps the program's spelling of whatever has not changed, or else an import. */
  async read(id: string, outputs: Values, oldInputs: Values) {
    const { resource, session } = this;
    if (hasState(outputs)) return this.#refresh(id, readState(resource, outputs, session.engine), oldInputs);
    const found = await resource.find(id, session);
    if (!found) return undefined;
    session.importing.add(this.handle);
    const imported = {
      owner: session.engine.newOwnerId(this.handle),
      inputs: await resource.place(found, session),
      imported: true,
    };
    return { id: resource.id(found), inputs: found, outputs: toOutputs(resource, imported) };
  }

  async #refresh(id: string, state: State<Inputs>, oldInputs: Values) {
    const { resource, session } = this;
    const declared = this.#declare(state.inputs);
    // A resource that the program only looks up has no inputs, and owns nothing.
    const managed = shapeProblems(resource.shape.inputs, oldInputs).length === 0;
    session.noteConnections(declared);
    await Promise.all([session.storeStartedEmpty(), session.awaitConnections(declared)]);
    let live = await resource.refresh(state.inputs, session);
    if (!live && managed && (await restore(this.#owner(state), declared, session))) live = state.inputs;
    if (!live) return undefined;

    const drift = pick(live, this.#changes(live, state.inputs));
    const inputs = { ...state.inputs, ...drift };
    if (managed) await adopt(this.#owner(state), this.#declare(live), session);
    const refreshed = { ...state, inputs, undeclared: await this.#undeclared({ ...state, inputs }) };
    return { id, inputs: { ...oldInputs, ...(managed && drift) }, outputs: toOutputs(resource, refreshed) };
  }

  async #undeclared(state: State<Inputs>): Promise<string[]> {
    const declared = this.#declare(state.inputs);
    if (!declared.records.some(({ manage }) => manage === "all")) return [];
    const { zones } = await this.session.service.plan({
      owner: this.#owner(state),
      declared,
      previous: declared,
    });
    return zones.flatMap(({ changes }) => changes.filter(({ after }) => !after).map(describeSet));
  }

  async #converge(
    state: State<Inputs>,
    previous: State<Inputs> | undefined,
    { preview, timeout }: WriteOptions,
  ): Promise<void> {
    const { service, engine } = this.session;
    const declared = this.#declare(state.inputs);
    const run: Run = {
      owner: this.#owner(state),
      declared: preview ? this.session.preview.complete(declared) : declared,
      previous: previous && this.#declare(previous.inputs),
      overwrite: state.inputs.overwrite === true,
      allowMassDelete: state.inputs.allowMassDelete === true,
    };
    if (!preview) return this.#warn((await this.#write(run, timeout)).warnings);
    const plan = this.session.preview.incomplete
      ? undefined
      : await service.plan(run).catch(excuseMissingAddress);
    if (!plan) return;
    if (declared.records.some(({ isList }) => isList) && changesRecords(plan))
      await engine.inform(this.handle, listChanges(plan));
    throwIfAny(foreseenObjections(plan, run));
    await this.#warn(plan.warnings);
  }

  #write(run: Run, timeout: number): Promise<Plan> {
    const { service, writes, live, engine } = this.session;
    return withDeadline(timeout, engine, (control) =>
      writes.run(run, () => service.converge(run, control)).finally(() => live.forget()),
    );
  }

  #owner(state: State<Inputs>, isOther = (declarer = this.handle) => declarer !== this.handle): Owner {
    const { engine, program } = this.session;
    return {
      kind: "resource",
      id: state.owner,
      isSibling: (other) => engine.isSibling(this.handle, other),
      declaredElsewhere: (zone, set) => isOther(program.declarerOf(zone, set)),
    };
  }

  #announce(inputs: Inputs): void {
    const declared = this.#declare(inputs);
    this.session.program.declare(this.handle, declared);
    this.session.noteConnections(declared);
  }

  /** The inputs that are ignored whole. The engine itself deals with paths into them. */
  #keysIn(ignored: readonly string[]): string[] {
    const keys = Object.keys(this.resource.shape.inputs.shape).filter(
      (key) => !this.resource.identity.includes(key),
    );
    return keys.filter((key) => ignored.includes(key) || ignored.includes("*"));
  }

  #foresee(values: Values, olds?: Values): Values {
    if (this.resource.isPrerequisite) this.session.preview.incomplete = true;
    return foreseeOutputs(this.resource.shape, values, olds);
  }

  #changes(olds: Inputs, news: Inputs): string[] {
    const respelled = changedKeys(olds, news);
    return this.resource.changes(olds, news).filter((key) => respelled.includes(key));
  }

  async #warn(warnings: readonly Problem[]): Promise<void> {
    for (const warning of warnings) await this.session.engine.warn(this.handle, warning);
  }

  #parse(values: Values): Inputs {
    return parseInputs(this.resource.shape.inputs, values);
  }

  #declare(inputs: Inputs): Declarations {
    return this.resource.declare(inputs, this.session.engine.projectDirectory);
  }
}
