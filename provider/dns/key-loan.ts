import { problemsOf } from "../base/problems";
import { Unreachable } from "./connection";
import type { Ask, Keyring, NegotiatedKey } from "./signer";

/** The key that one connection has from a keyring. Requests that want one at the same time share the wait. */
export class KeyLoan {
  #key: NegotiatedKey | undefined;
  #coming: Promise<NegotiatedKey> | undefined;

  /** `server` is for errors. */
  constructor(
    private readonly keyring: Keyring,
    private readonly ask: Ask,
    private readonly server: string,
  ) {}

  /** A key that is at hand, and that the server may since have forgotten. */
  held(): NegotiatedKey | undefined {
    if (this.#key && Date.now() >= this.#key.staleAt) this.#key = undefined;
    return this.#coming ? undefined : (this.#key ??= this.keyring.borrow());
  }

  /** A new key, in place of the one that failed. Without it nothing is sent, so its errors are `Unreachable`. */
  async renew(failed?: NegotiatedKey): Promise<NegotiatedKey> {
    if (this.#key && this.#key !== failed) return this.#key;
    this.#key = undefined;
    this.#coming ??= this.keyring
      .negotiate(this.ask, this.server)
      .then(
        (key) => (this.#key = key),
        (error: unknown) => Promise.reject(new Unreachable(problemsOf(error))),
      )
      .finally(() => (this.#coming = undefined));
    return this.#coming;
  }

  end(): void {
    if (this.#key) this.keyring.giveBack(this.#key);
    this.#key = undefined;
  }
}
