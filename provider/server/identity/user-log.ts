import { randomUUID } from "node:crypto";
import type { User } from "../../model/user";
import type { Collection, ServerWriter } from "../../store/store";

/** Who changed a user: another user, an operator's command, the person's own sign-in, or the directory sync. */
export type Author =
  { readonly kind: "user" | "operator"; readonly name: string } | { readonly kind: "signIn" | "sync" };

export interface UserChange {
  readonly id: string;
  readonly created: string;
  readonly by: Author;
  /** `link` is the issuing of a one-time link, with which its maker can act as the user. */
  readonly event: "create" | "update" | "keys" | "link";
  readonly before?: User;
  readonly after: User;
}

export const USER_CHANGES: Collection<UserChange> = {
  kind: "userChange",
  keysOf: ({ id, after }) => ({ id, parent: after.id }),
};

export function logUserChange(
  writer: ServerWriter,
  change: Omit<UserChange, "id" | "created">,
): Promise<void> {
  return writer.putDocument(USER_CHANGES, { id: randomUUID(), created: new Date().toISOString(), ...change });
}
