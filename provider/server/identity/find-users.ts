import type { User } from "../../model/user";
import { reading } from "../directory";
import { Refusal } from "../refusal";
import { textFilter } from "../text-filter";

const MOST_FOUND = 10;
export const NO_ACCOUNT =
  "check the spelling. Someone new has no account until they first sign in, or the operator makes one";

/** For pickers: the first few users, not locked, whose user name or full name holds the text. */
export const findUsers = reading(async ({ store }, text: string) => {
  const matches = textFilter(text);
  return (await store.users())
    .filter((user) => !user.locked && (matches(user.userName) || matches(fullNameOf(user))))
    .sort((a, b) => a.userName.length - b.userName.length || (a.userName < b.userName ? -1 : 1))
    .slice(0, MOST_FOUND)
    .map((user) => ({ userName: user.userName, fullName: fullNameOf(user) }));
});

export function fullNameOf({ firstName = "", lastName = "" }: User): string {
  return `${firstName} ${lastName}`.trim();
}

export function unknownUsers(names: readonly string[]): Refusal {
  return new Refusal("missing", `there is no user named ${names.join(" or ")}`).explained({
    fix: NO_ACCOUNT,
  });
}
