import { UserError } from "../../base/problems";

export const tokenOf = (name: string) => `dnsform:index:${name}`;

const UNKNOWN_CODES = { "resource type": "UnknownResourceType", function: "UnknownFunction" };

export function findByToken<Item extends { readonly shape: { readonly name: string } }>(
  items: readonly Item[],
  token: string,
  what: keyof typeof UNKNOWN_CODES,
): Item {
  const tokens = items.map(({ shape }) => tokenOf(shape.name));
  const found = items[tokens.indexOf(token)];
  if (found) return found;
  const fix = `use one of: ${tokens.join(", ")}`;
  throw new UserError({ code: UNKNOWN_CODES[what], message: `there is no ${what} ${token}`, fix });
}
