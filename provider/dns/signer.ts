import type { Message, Request } from "./message";
import type { Name } from "./name";

/** What TSIG needs of a key, whether it is a shared secret or was agreed on through Kerberos. */
export interface Signer {
  readonly name: Name;
  readonly algorithm: Name;
  sign(data: Buffer): Buffer;
  /** Whether the server made this MAC of the data. */
  verify(data: Buffer, mac: Buffer): boolean;
}

export interface NegotiatedKey extends Signer {
  /** When to stop using it, as `Date.now()` counts. */
  readonly staleAt: number;
}

/** Sends an unsigned request to the server. */
export type Ask = (request: Request) => Promise<Message>;

/** The keys that one identity has agreed on with one server. Each is lent to one connection at a time. */
export interface Keyring {
  /** The identity, for errors. */
  readonly name: string;
  /** A key that an earlier connection gave back. */
  borrow(): NegotiatedKey | undefined;
  negotiate(ask: Ask, server: string): Promise<NegotiatedKey>;
  giveBack(key: NegotiatedKey): void;
}
