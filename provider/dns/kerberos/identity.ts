import type { Secret } from "../../base/secret";

export interface Keytab {
  readonly bytes: Buffer;
  /** Absent where the bytes came from a git revision or a pipe. */
  readonly path?: string;
}

/** Who asks, and for which service. With neither a password nor a keytab, the user's ticket cache is used. */
export interface Identity {
  readonly principal?: string;
  readonly service: string;
  readonly password?: Secret;
  readonly keytab?: Keytab;
}

/** By its two versions' first bytes. */
export function isKeytab(bytes: Buffer): boolean {
  return bytes[0] === 5 && (bytes[1] === 1 || bytes[1] === 2);
}
