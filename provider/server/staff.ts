import type { User } from "../model/user";
import { Refusal } from "./refusal";

export function requireStaff({ role, userName }: User): void {
  if (role) return;
  throw new Refusal(
    "forbidden",
    `Not authorized. User '${userName}' cannot make the requested change.`,
  ).explained({ message: "This is only for super users and support users" });
}
