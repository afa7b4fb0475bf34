import { setMaxListeners } from "node:events";
import { isDeepStrictEqual } from "node:util";
import { problemsOf, throwIfAny, UserError } from "../../provider/base/problems";
import { configure, validate } from "../../provider/doors/terraform/provider";
import { holdsUnknown } from "../../provider/resources/values";

const copy = (value) => value && JSON.parse(JSON.stringify(value));

/**
 * Calls the provider in process as Terraform does, and holds it to Terraform's rules. A program maps each label to a
 * kind and its inputs. The resources run all at once, or one by one in an `order` of their labels.
 */
export class Workspace {
  state = {};
  warnings = [];
  isTargeted = false;

  constructor(
    readonly directory,
    public settings,
  ) {}

  async up(program, options?) {
    await this.apply(await this.plan(program, options), options);
  }

  /** Gives the refreshed state, and the changes by label. */
  async plan(program, { order, imports = {} } = {}) {
    const saved = { state: {}, changes: {} };
    this.warnings = [];
    const labels = [...new Set([...Object.keys(program), ...Object.keys(this.state)])];
    await this.#process(order ?? labels, order, async (provider, label) => {
      const [kind = this.state[label].kind, config] = program[label] ?? [];
      const stored = imports[label] ? await provider.import(kind, imports[label]) : this.state[label];
      const read = stored && this.#heard(await provider.read(kind, stored.state, stored.private));
      if (read?.state) saved.state[label] = { kind, state: read.state, private: read.private };
      else if (!config) return;
      const plan = await this.#plan(provider, kind, config, read);
      if (!isDeepStrictEqual(plan.planned, read?.state)) saved.changes[label] = { ...plan, kind, config };
    });
    return saved;
  }

  /** `known` has the inputs of the resources that were planned with unknowns. An `order` may leave some out. */
  async apply({ state, changes }, { order, known = {} } = {}) {
    this.state = { ...state };
    const labels = (order ?? Object.keys(changes)).filter((label) => changes[label]);
    await this.#process(labels, order, async (provider, label) => {
      const { kind, planned } = changes[label];
      const config = known[label] ?? changes[label].config;
      const final = config ? await this.#plan(provider, kind, config, state[label]) : changes[label];
      refuseChanges("InconsistentPlan", planned, final.planned);
      const prior = state[label]?.state;
      if (isDeepStrictEqual(final.planned, prior)) return;
      const result = this.#heard(await provider.apply(kind, { ...final, prior, config }));
      if (result.state) this.state[label] = { kind, state: result.state, private: result.private };
      else delete this.state[label];
      throwIfAny(result.problems);
      refuseChanges("InconsistentResult", final.planned, result.state);
      if (holdsUnknown(result.state)) throw new Error(`${label} is not known after its apply`);
    });
  }

  async #plan(provider, kind, config, stored) {
    if (config) throwIfAny(validate(kind, config));
    const request = { prior: stored?.state, private: stored?.private, config, proposed: config };
    return this.#heard(await provider.plan(kind, copy(request)));
  }

  #heard(response) {
    this.warnings.push(...response.warnings);
    return copy(response);
  }

  async #process(labels, inOrder, step) {
    const { signal: cancelled } = new AbortController();
    setMaxListeners(0, cancelled);
    const provider = await configure(this.settings, {
      directory: this.directory,
      cancelled,
      isTargeted: this.isTargeted,
    });
    const problems = [];
    const run = (label) => step(provider, label).catch((error) => problems.push(...problemsOf(error)));
    try {
      if (inOrder) for (const label of labels) await run(label);
      else await Promise.all(labels.map(run));
    } finally {
      await provider.close();
    }
    throwIfAny(problems);
  }
}

function refuseChanges(code, planned = {}, found = {}) {
  const [key] = Object.keys({ ...planned, ...found }).filter(
    (key) => !holdsUnknown(planned[key]) && !isDeepStrictEqual(planned[key], found[key]),
  );
  if (key) throw new UserError({ code, message: `${code}: ${key} became ${JSON.stringify(found[key])}` });
}
