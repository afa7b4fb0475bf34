import { isMailAddress } from "../../model/notify-config";
import type { IdentitySource, User } from "../../model/user";
import type { ServerWriter } from "../../store/store";
import { Refusal } from "../refusal";
import { createUsers, editUser, type Issued } from "./edit";
import { accountName, folded } from "./names";
import { endSessionsOf } from "./sessions";

const BY = { kind: "signIn" } as const;

/** Someone for whom a directory or a provider has vouched. */
export interface Person extends Pick<User, "userName" | "firstName" | "lastName" | "email"> {
  readonly source: IdentitySource;
  /** What the source knows them by for good. Names change, and are given out again. */
  readonly subject: string;
}

/** The account that is tied to the person, or else one that invites their name, or else a new one. */
export async function accountOf(writer: ServerWriter, person: Person): Promise<User> {
  const { source, subject } = person;
  const userName = accountName(person.userName);
  const users = await writer.users();
  const own = users.find(({ identities }) => identities?.[source] === subject);
  if (own) return editUser(writer, unlocked(own), profileOf(person, own), BY);

  const namesakes = users.filter((user) => folded(user.userName) === folded(userName));
  if (namesakes.length === 0) {
    const wanted = { userName, ...profileOf(person), identities: { [source]: subject } };
    return ((await createUsers(writer, [wanted], BY))[0] as Issued).user;
  }

  // A name alone proves nothing: the account may be a robot's, or that of someone who had the name before.
  const [invited, another] = namesakes.filter(
    (user) => user.invited && accountName(user.userName) === userName,
  );
  if (!invited || another)
    throw new Refusal(
      "conflict",
      `There is already an account named ${userName}, which is not tied to this sign-in`,
    ).explained({
      fix: "If it is yours, sign in the way you did before, or ask a super user to invite you to it",
    });
  await endSessionsOf(writer, invited);
  const identities = { ...invited.identities, [source]: subject };
  return editUser(
    writer,
    unlocked(invited),
    { ...profileOf(person, invited), identities, invited: undefined },
    BY,
  );
}

function unlocked(user: User): User {
  if (!user.locked) return user;
  throw new Refusal("forbidden", "Your account is locked").explained({
    fix: "Ask a super user to unlock it",
  });
}

/** What the source does not tell stays as it was. */
function profileOf({ firstName, lastName, email }: Person, known?: User) {
  return {
    firstName: firstName ?? known?.firstName,
    lastName: lastName ?? known?.lastName,
    email: email && isMailAddress(email) ? email : known?.email,
  };
}
