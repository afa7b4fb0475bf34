import { setMaxListeners } from "node:events";
import { describeProblem, type Problem, problemsOf, unlessInvalid, UserError } from "../../../base/problems";
import { Redactor } from "../../../resources/redactor";
import type { configure, Provider, validate } from "../provider";
import { isTargeted } from "../is-targeted";
import { type Block, DATA_SOURCE_BLOCKS, PROVIDER_BLOCK, RESOURCE_BLOCKS } from "../schema";
import { attributeNameOf } from "../schema-names";
import { problemsIn, type Subject, toDiagnostics } from "./diagnostics";
import { marshal, type Received, unmarshal, upgrade } from "./marshal";
import type { Request, Value } from "./messages";
import { longListWarnings } from "./record-map";
import { schemas, STATE_VERSION } from "./schemas";

/** Loads what stands behind the protocol. The process that only gives the schema never does. */
export type LoadProvider = () => Promise<{ validate: typeof validate; configure: typeof configure }>;

/** A response's fields, with its diagnostics still as problems. */
interface Answer {
  readonly problems?: readonly Problem[];
  readonly warnings?: readonly Problem[];
  readonly [field: string]: unknown;
}

type Handler = (request: Request) => Promise<object>;

/** Translates Terraform's requests to plain calls, and their results back. No call rejects. */
export class Handlers {
  #provider?: Provider;
  readonly #redactor = new Redactor();
  readonly #cancellation = new AbortController();
  readonly #underWay = new Set<Promise<unknown>>();

  constructor(
    private readonly load: LoadProvider,
    private readonly directory: string,
  ) {
    setMaxListeners(0, this.#cancellation.signal);
  }

  readonly calls = {
    getProviderSchema: this.#about(PROVIDER_BLOCK, () => ({ ...schemas() })),
    validateProviderConfig: this.#about(PROVIDER_BLOCK, this.#validate),
    validateResourceConfig: this.#about(RESOURCE_BLOCKS, this.#validate),
    validateDataResourceConfig: this.#about(DATA_SOURCE_BLOCKS, this.#validate),
    configureProvider: this.#about(PROVIDER_BLOCK, this.#configure),
    upgradeResourceState: this.#about(RESOURCE_BLOCKS, this.#upgrade),
    readResource: this.#about(RESOURCE_BLOCKS, this.#read),
    planResourceChange: this.#about(RESOURCE_BLOCKS, this.#plan),
    applyResourceChange: this.#about(RESOURCE_BLOCKS, this.#apply),
    importResourceState: this.#about(RESOURCE_BLOCKS, this.#import),
    readDataSource: this.#about(DATA_SOURCE_BLOCKS, this.#call),
    stopProvider: this.#about(PROVIDER_BLOCK, this.#stop),
  };

  /** Gives up what has not begun to write, and waits for the rest, even if nobody is left to hear of it. */
  async close(): Promise<void> {
    this.#cancellation.abort();
    while (this.#underWay.size > 0) await Promise.all(this.#underWay);
    await this.#provider?.close();
  }

  #stop(): Answer {
    this.#cancellation.abort();
    return {};
  }

  async #validate(block: Block, request: Request): Promise<Answer> {
    const { values = {}, records } = this.#receive(block, request.config);
    const problems = (await this.load()).validate(block.shape.name, values);
    return { problems, warnings: longListWarnings(records) };
  }

  async #configure(block: Block, request: Request): Promise<Answer> {
    const { values = {} } = this.#receive(block, request.config);
    const surroundings = {
      directory: this.directory,
      cancelled: this.#cancellation.signal,
      isTargeted: await isTargeted(process.ppid, process.env),
    };
    this.#provider = await (await this.load()).configure(values, surroundings);
    return {};
  }

  #upgrade(block: Block, { version, state }: Request): Answer {
    if (version <= STATE_VERSION) return { state: upgrade(block, state) };
    const message = "a newer dnsform wrote this resource's state";
    throw new UserError({ code: "NewerState", message, fix: "upgrade dnsform" });
  }

  async #read(block: Block, request: Request): Promise<Answer> {
    const prior = this.#receive(block, request.state);
    const read = await this.#configured().read(block.shape.name, prior.values ?? {}, privateOf(request));
    return { ...read, state: marshal(block, read.state, prior), private: toPrivate(read.private) };
  }

  async #plan(block: Block, request: Request): Promise<Answer> {
    const [prior, config] = [this.#receive(block, request.prior), this.#receive(block, request.config)];
    const plan = await this.#configured().plan(block.shape.name, {
      prior: prior.values,
      proposed: this.#receive(block, request.proposed).values,
      config: config.values,
      private: privateOf(request),
    });
    return {
      ...plan,
      planned: marshal(block, plan.planned, prior, config),
      replaces: plan.replaces.map((property) => ({ steps: [{ attribute: attributeNameOf(property) }] })),
      private: toPrivate(plan.private),
    };
  }

  async #apply(block: Block, request: Request): Promise<Answer> {
    const [prior, planned] = [this.#receive(block, request.prior), this.#receive(block, request.planned)];
    const applied = await this.#configured().apply(block.shape.name, {
      prior: prior.values,
      planned: planned.values,
      config: this.#receive(block, request.config).values,
      private: privateOf(request),
    });
    const state = marshal(block, applied.state, planned, prior);
    return { ...applied, state, private: toPrivate(applied.private) };
  }

  async #import(block: Block, { typeName, id }: Request): Promise<Answer> {
    const found = await this.#configured()
      .import(block.shape.name, id)
      .catch((error: unknown) => {
        throw new UserError(problemsOf(error).map((problem) => namingImport(problem, id)));
      });
    const resource = { typeName, state: marshal(block, found.state), private: toPrivate(found.private) };
    return { resources: [resource], warnings: found.warnings };
  }

  async #call(block: Block, request: Request): Promise<Answer> {
    const args = this.#receive(block, request.config);
    const result = await this.#configured().call(block.shape.name, args.values ?? {});
    return { state: marshal(block, { ...result, ...args.values }, args) };
  }

  #about(
    blocks: Block | ReadonlyMap<string, Block>,
    handle: (this: Handlers, block: Block, request: Request) => Answer | Promise<Answer>,
  ): Handler {
    return (request) => {
      const block = "shape" in blocks ? blocks : blocks.get(request.typeName);
      const answer = async () => {
        if (block) return handle.call(this, block, request);
        throw new UserError({ code: "UnknownType", message: `dnsform has no "${request.typeName}"` });
      };
      const response = answer()
        .catch((error: unknown): Answer => ({ problems: problemsIn(error, this.#redactor) }))
        .then(({ problems = [], warnings = [], ...fields }) => {
          const subject = subjectOf(block, request, [...problems, ...warnings]);
          const diagnostics = [
            ...toDiagnostics("error", problems, subject, this.#redactor),
            ...toDiagnostics("warning", warnings, subject, this.#redactor),
          ];
          return { ...fields, diagnostics };
        })
        .finally(() => this.#underWay.delete(response));
      this.#underWay.add(response);
      return response;
    };
  }

  #configured(): Provider {
    if (this.#provider) return this.#provider;
    throw new UserError({ code: "NotConfigured", message: "the provider is not configured" });
  }

  #receive(block: Block, value: Value | null): Received {
    const received = unmarshal(block, value);
    for (const key of block.shape.credentials) this.#redactor.hideKeys({ [key]: received.values?.[key] });
    return received;
  }
}

/** The request is read again only if a problem names one of its records. */
function subjectOf(block: Block | undefined, { config }: Request, problems: readonly Problem[]): Subject {
  if (!block || !problems.some((problem) => describeProblem(problem).includes("records["))) return { block };
  return { block, keys: unlessInvalid(() => unmarshal(block, config))?.records?.keys };
}

/** Terraform does not say which import has failed. */
function namingImport(problem: Problem, id: string): Problem {
  if (problem.message.includes(`"${id}"`)) return problem;
  return { ...problem, message: `cannot import "${id}": ${problem.message}` };
}

function privateOf(request: Request): unknown {
  return request.private.length > 0 ? JSON.parse(Buffer.from(request.private).toString()) : undefined;
}

function toPrivate(value: unknown): Buffer | undefined {
  return value === undefined ? undefined : Buffer.from(JSON.stringify(value));
}
