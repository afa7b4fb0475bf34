export const ROLES = ["super", "support"] as const;

/** A super user may do anything. A support user may read anything, and both review batches. */
export type Role = (typeof ROLES)[number];

export type IdentitySource = "ldap" | "oidc";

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
  /** The person whose account it is, by the lasting id that each company sign-in has for them. */
  readonly identities?: Readonly<Partial<Record<IdentitySource, string>>>;
  /** The next person to sign in under this name gets the account. */
  readonly invited?: boolean;
}
