import type { Handle } from "../../resources/engine";
import type { Session } from "../../resources/session";
import { Lull } from "./lull";

/** The creates and updates of a run. Without its plan's notes, a delete learns only from these that its set is wanted. */
export class OtherWrites {
  readonly #lull = new Lull();
  readonly #failed = new Set<Handle>();

  constructor(private readonly session: Session) {}

  async follow<Result>(handle: Handle, step: () => Promise<Result>): Promise<Result> {
    this.#lull.break();
    try {
      return await step();
    } catch (error) {
      this.#failed.add(handle);
      throw error;
    }
  }

  /** Waits until no more begin, and not for their ends, since one may need the delete. Then tells the session which have failed. */
  async hearOut(): Promise<void> {
    const { engine, failed } = this.session;
    await this.#lull.wait(() => engine.cancelled.aborted);
    for (const handle of this.#failed) failed.add(handle);
  }
}
