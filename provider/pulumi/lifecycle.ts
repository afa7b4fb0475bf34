import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { type Declarations, NO_DECLARATIONS } from "../model/declarations";
import { validateDeclarations } from "../model/validation";
import type { Run } from "../service/service";
import { changedKeys, type Difference, newlySecret } from "./changes";
import { importCommand } from "./import-id";
import { parseInputs, shapeProblems } from "./inputs";
import { newOwnerId, resourceOwner } from "./owners";
import { foreseeOutputs } from "./preview";
import { holdsUnknown, pick, type Properties, unknownKeys, type Values } from "./properties";
import type { Resource } from "./resources/resource";
import type { Session } from "./session";
import { hasState, readState, type State, toOutputs } from "./state";
import { excuseMissingAddress } from "./write-order";

/** The operations on one resource, each a translation into a call of the service. */
export class Lifecycle<Inputs extends Values> {
  constructor(
    private readonly resource: Resource<Inputs>,
    private readonly urn: string,
    private readonly session: Session,
  ) {}

  /** The engine runs checks and diffs one at a time, so neither touches the network. */
  check(values: Values): Problem[] {
    this.session.program.include(this.urn);
    if (holdsUnknown(values)) return shapeProblems(this.resource.shape.inputs, values);
    try {
      return validateDeclarations(this.#declare(this.#parse(values)));
    } catch (error) {
      return problemsOf(error);
    }
  }

  async diff(olds: Properties, news: Properties): Promise<Difference> {
    const { resource, session } = this;
    const state = readState(resource, olds.values);
    const unknown = unknownKeys(news.values);
    let inputs: Inputs | undefined;
    let changed: string[];
    try {
      const known = this.#parse({ ...news.values, ...pick(state.inputs, unknown) });
      inputs = await resource.place(known, session, state.inputs);
      changed = [...unknown, ...this.#changes(state.inputs, inputs)];
    } catch (error) {
      // Old values that stand in for unknown ones may not fit the rest, as an address does not fit a CNAME.
      if (unknown.length === 0 || !(error instanceof UserError)) throw error;
      changed = changedKeys(state.inputs, { ...pick(state.inputs, ["backend"]), ...news.values });
    }

    const replaces = [...new Set(changed)].filter((key) => resource.identity.includes(key));
    if (replaces.length > 0) session.replaced.set(this.urn, olds.values);
    else if (inputs) session.program.declare(this.urn, this.#declare(inputs));
    return { changed: [...new Set([...changed, ...newlySecret(olds, news)])], replaces };
  }

  async create(values: Values, preview: boolean): Promise<{ id: string; outputs: Values }> {
    if (holdsUnknown(values)) return { id: "", outputs: this.#foresee(values) };
    const { resource, session } = this;
    const outgoing = session.replaced.get(this.urn);
    const predecessor = outgoing && readState(resource, outgoing);
    const typed = this.#parse(values);
    const inputs = await resource.place(typed, session, predecessor?.inputs);
    session.program.declare(this.urn, this.#declare(inputs));

    // A replacement that cannot stand beside its predecessor is applied as an edit of it, which needs no store.
    const edited = predecessor && resource.displaces?.(inputs, predecessor.inputs) ? predecessor : undefined;
    const state = { owner: edited?.owner ?? newOwnerId(this.urn), inputs };
    const id = resource.id(typed);
    try {
      await this.#converge(state, edited, preview);
    } catch (error) {
      throw new UserError(problemsOf(error).map((problem) => this.#withImportCommand(problem, id)));
    }
    return { id: preview ? "" : id, outputs: toOutputs(resource, state) };
  }

  async update(olds: Values, values: Values, preview: boolean): Promise<Values> {
    const previous = readState(this.resource, olds);
    if (holdsUnknown(values)) return this.#foresee(values, olds);
    const inputs = await this.resource.place(this.#parse(values), this.session, previous.inputs);
    const state = { owner: previous.owner, inputs };
    await this.#converge(state, previous, preview);
    return toOutputs(this.resource, state);
  }

  async delete(outputs: Values): Promise<void> {
    const { service, program, replaced } = this.session;
    const state = readState(this.resource, outputs);
    // A replacement has this same URN, so whatever the program declares at all must stay.
    const owner = resourceOwner(state.owner, this.urn, (zone, set) => !!program.declarerOf(zone, set));
    const run = { owner, declared: NO_DECLARATIONS, previous: this.#declare(state.inputs) };
    await this.#warn((await service.converge(run)).warnings);
    replaced.delete(this.urn);
  }

  /** A refresh, which keeps the program's spelling of whatever has not changed, or else an import. */
  async read(id: string, outputs: Values, oldInputs: Values) {
    const { resource, session } = this;
    const state = hasState(outputs) ? readState(resource, outputs) : undefined;
    if (state) {
      const live = await resource.refresh(state.inputs, session);
      if (!live) return undefined;
      const drift = pick(live, this.#changes(live, state.inputs));
      const refreshed = { ...state, inputs: { ...state.inputs, ...drift } };
      return { id, inputs: { ...oldInputs, ...drift }, outputs: toOutputs(resource, refreshed) };
    }
    const found = await resource.find(id, session);
    if (!found) return undefined;
    const imported = { owner: newOwnerId(this.urn), inputs: await resource.place(found, session) };
    return { id: resource.id(found), inputs: found, outputs: toOutputs(resource, imported) };
  }

  async #converge(
    state: State<Inputs>,
    previous: State<Inputs> | undefined,
    preview: boolean,
  ): Promise<void> {
    const { service, program, writes } = this.session;
    const declared = this.#declare(state.inputs);
    const run: Run = {
      owner: resourceOwner(
        state.owner,
        this.urn,
        (...set) => (program.declarerOf(...set) ?? this.urn) !== this.urn,
      ),
      declared: preview ? this.session.preview.complete(declared) : declared,
      previous: previous && this.#declare(previous.inputs),
      overwrite: state.inputs.overwrite === true,
    };
    if (preview && this.session.preview.incomplete) return;
    const plan = await (preview
      ? service.plan(run).catch(excuseMissingAddress)
      : writes.run(declared, () => service.converge(run)));
    throwIfAny(plan?.refusals ?? []);
    await this.#warn(plan?.warnings ?? []);
  }

  #foresee(values: Values, olds?: Values): Values {
    if (this.resource.isPrerequisite) this.session.preview.incomplete = true;
    return foreseeOutputs(this.resource.shape, values, olds);
  }

  #changes(olds: Inputs, news: Inputs): string[] {
    const respelled = changedKeys(olds, news);
    return this.resource.changes(olds, news).filter((key) => respelled.includes(key));
  }

  #withImportCommand(problem: Problem, id: string): Problem {
    if (problem.code !== "RecordAlreadyExists") return problem;
    const command = importCommand(this.urn, id, this.session.host.providerUrn);
    return { ...problem, fix: `set overwrite to take it over, or import it: ${command}` };
  }

  async #warn(warnings: readonly Problem[]): Promise<void> {
    for (const warning of warnings) await this.session.host.warn(this.urn, warning);
  }

  #parse(values: Values): Inputs {
    return parseInputs(this.resource.shape.inputs, values);
  }

  #declare(inputs: Inputs): Declarations {
    return this.resource.declare(inputs, this.session.host.projectDirectory);
  }
}
