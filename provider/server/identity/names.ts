/**
 * The name of the account that a person from a company's sign-in gets. Groups and rules tell case apart, and
 * directories do not. Only ASCII is lowered, since the Kelvin sign would become somebody else's `k`.
 */
export function accountName(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** The same for all spellings that a directory or a reader may take for one name. */
export function folded(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{C}]/gu, "");
}
