import type { IdentitySource, Role } from "../../../../../model/user";

export const ROLE_WORDS: Record<Role | "none", { name: string; may: string }> = {
  none: { name: "User", may: "May do what their groups and the zones' rules allow." },
  support: { name: "Support user", may: "May also read everything, review requests and pause the queue." },
  super: { name: "Super user", may: "May do anything, and manages users." },
};

export const SOURCE_NAMES: Record<IdentitySource, string> = { ldap: "Directory", oidc: "Single sign-on" };

export function signInWords(sources: readonly IdentitySource[]): string {
  return sources.map((source) => SOURCE_NAMES[source]).join(", ") || "Keys or a link";
}
