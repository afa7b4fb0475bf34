import { problemsOf } from "../../base/problems";
import { FUNCTIONS } from "../../resources/functions";
import { Session } from "../../resources/session";
import type { ProviderConfig } from "../../resources/shapes";
import type { Values } from "../../resources/values";
import { applyDelete, applyWrite } from "./apply";
import type {
  ApplyRequest,
  ApplyResponse,
  PlanRequest,
  PlanResponse,
  Provider,
  StateResponse,
  Surroundings,
} from "./calls";
import { TerraformEngine } from "./engine";
import { resourceNamed } from "./kinds";
import { Ledger } from "./ledger";
import { readNotes, writeNotes } from "./notes";
import { OtherWrites } from "./other-writes";
import { planDelete, planWrite } from "./plan";
import { importResource, refresh } from "./read";
import { type Run, Step } from "./step";

/** One process's provider, which serves either a plan or an apply, and is not told which. */
export class ConfiguredProvider implements Provider {
  #hasPlanned = false;

  private constructor(private readonly run: Run) {}

  static async open(config: ProviderConfig, surroundings: Surroundings): Promise<Provider> {
    const engine = await TerraformEngine.open(config, surroundings);
    const session = await Session.open(config, engine);
    const ledger = new Ledger(session, await readNotes(engine.notesFile));
    const { isTargeted = false } = surroundings;
    const otherWrites = new OtherWrites(session);
    return new ConfiguredProvider({ session, engine, ledger, otherWrites, isTargeted, isApply: false });
  }

  async plan(kind: string, { prior, proposed, config, private: kept }: PlanRequest): Promise<PlanResponse> {
    this.#hasPlanned = true;
    const step = this.#step(kind, prior, kept);
    if (proposed && config)
      return this.#warned(
        step,
        await this.run.otherWrites.follow(step.handle, () => planWrite(step, config)),
      );
    return this.#warned(step, prior ? await planDelete(step, prior) : { replaces: [] });
  }

  /** A failed create gives no state, which Terraform would taint and then destroy. The next apply adopts what it left. */
  async apply(kind: string, { prior, planned, private: kept }: ApplyRequest): Promise<ApplyResponse> {
    this.run.isApply = true;
    const step = this.#step(kind, prior, kept);
    try {
      const state = await (planned
        ? this.run.otherWrites.follow(step.handle, () => applyWrite(step, planned))
        : prior && applyDelete(step, prior));
      return this.#warned(step, { state, problems: [] });
    } catch (error) {
      return this.#warned(step, { state: prior, problems: problemsOf(error) });
    }
  }

  async read(kind: string, state: Values): Promise<StateResponse> {
    const step = this.#step(kind, state);
    return this.#warned(step, await refresh(step, state));
  }

  async import(kind: string, id: string): Promise<StateResponse> {
    const step = this.#step(kind);
    return this.#warned(step, await importResource(step, id));
  }

  call(functionName: string, args: Values): Promise<Values> {
    const called = FUNCTIONS.find(({ shape }) => shape.name === functionName);
    if (!called) throw new Error(`there is no function ${functionName}`);
    return called.call(args, this.run.session);
  }

  async close(): Promise<void> {
    const { session, engine, ledger } = this.run;
    if (this.#hasPlanned && !this.run.isApply) await writeNotes(engine.notesFile, ledger.toNotes());
    await session.service.close();
  }

  #step(kind: string, prior?: Values, kept?: unknown): Step {
    return new Step(this.run, resourceNamed(kind), prior, kept);
  }

  #warned<Response>({ handle }: Step, response: Response) {
    return { ...response, warnings: this.run.engine.takeWarnings(handle) };
  }
}
