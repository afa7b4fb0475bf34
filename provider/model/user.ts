/** A super user may do anything. A support user may read anything, and both review batches. */
export type Role = "super" | "support";

/** An account of `serve`. Groups and rules refer to it by `userName`. */
export interface User {
  readonly id: string;
  readonly userName: string;
  readonly accessKey: string;
  /** ISO 8601, in UTC. */
  readonly created: string;
  readonly locked: boolean;
  readonly role?: Role;
  readonly firstName?: string;
  readonly lastName?: string;
  readonly email?: string;
}
