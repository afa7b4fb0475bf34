import { createContext, use } from "react";
import type { OutputOf } from "./api";

export type SignedInUser = NonNullable<OutputOf<"session">["user"]>;

export const UserContext = createContext<SignedInUser | undefined>(undefined);

export function useUser(): SignedInUser {
  return use(UserContext) as SignedInUser;
}
