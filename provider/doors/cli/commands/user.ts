import { UserError } from "../../../base/problems";
import { Secret } from "../../../base/secret";
import { isMailAddress } from "../../../model/notify-config";
import { publicUrlOf, publicUrlSchema } from "../../../model/sign-in-config";
import type { Role, User } from "../../../model/user";
import { loadPublicUrl } from "../../../project/load";
import { readUserFile } from "../../../project/user-file";
import { Accounts, type Issued, LINK_SECONDS } from "../../../server/server";
import { jsonDocument } from "../formats/json";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted, printable, printableJson } from "../printable";
import { hasContent, storeOf } from "../project";
import type { Terminal } from "../terminal";

/** Where `serve` listens unless it is told otherwise. */
const DEFAULT_URL = "http://127.0.0.1:9000";

interface UserOptions extends ProjectOptions, Partial<Pick<User, "id" | "accessKey" | "email">> {
  readonly super?: boolean;
  readonly support?: boolean;
  readonly secretKey?: string;
  readonly url?: string;
  readonly role?: Role | "none";
  readonly invite?: boolean;
}

function command(
  work: (
    accounts: Accounts,
    argument: string,
    options: UserOptions,
    terminal: Terminal,
  ) => Promise<Iterable<string>>,
) {
  return async (
    options: UserOptions,
    terminal: Terminal,
    [argument = ""]: readonly string[],
  ): Promise<ExitStatus> => {
    const store = storeOf(options, terminal);
    await terminal.out.print(
      await Accounts.with(store, (accounts) => work(accounts, argument, options, terminal)),
    );
    return EXIT.fine;
  };
}

export const create = command(async (accounts, userName, options, { env }) => {
  const { id, accessKey, email, invite: invited } = options;
  const given = options.secretKey ?? (accessKey && env.DNSFORM_SECRET_KEY);
  if ((accessKey === undefined) !== !given) {
    throw new UserError({
      code: "InvalidUser",
      message: "existing keys come as a pair",
      fix: "give --access-key, with DNSFORM_SECRET_KEY or --secret-key",
    });
  }
  const role = options.super ? "super" : options.support ? "support" : undefined;
  const issued = await accounts.create([
    { userName, id, accessKey, email, role, invited, secretKey: given ? new Secret(given) : undefined },
  ]);
  return issued.flatMap((one) => keyLines(one, options));
});

export const importUsers = command(async (accounts, path, { format, invite: invited }) => {
  const wanted = readUserFile(path).map((user) => ({ ...user, invited }));
  const users = (await accounts.create(wanted)).map(({ user }) => user);
  return format === "json" ? jsonDocument({ users }) : [`Imported ${counted(users.length, "user")}.`];
});

export const list = command(async (accounts, _, { format }) => {
  const users = (await accounts.list()).sort((a, b) => a.userName.localeCompare(b.userName));
  return format === "json" ? jsonDocument({ users }) : users.map(userLine);
});

export const rotate = command(async (accounts, name, options) =>
  keyLines(await accounts.rotateKeys(name), options),
);

export const set = command(async (accounts, name, { role, email, invite, format }) => {
  const edit = {
    ...(role && { role: role === "none" ? undefined : role }),
    ...(email && { email: email === "none" ? undefined : email }),
    ...(invite !== undefined && { invited: invite || undefined }),
  };
  if (Object.keys(edit).length === 0)
    throw invalid("there is nothing to set", "give --role, --email or --invite");
  if (edit.email && !isMailAddress(edit.email))
    throw invalid(
      `"${edit.email}" is not an email address`,
      "give --email one such as team@example.com, or none",
    );
  const user = await accounts.edit(name, edit);
  return [format === "json" ? printableJson(user) : userLine(user)];
});

export const login = command(async (accounts, name, { url, file, format }) => {
  if (url && !publicUrlSchema.safeParse(url).success)
    throw invalid(
      `"${url}" is not the address of a server`,
      "give --url one such as https://dns.example.com",
    );
  const known = publicUrlOf({ url }) ?? (hasContent(file) ? loadPublicUrl(file) : undefined);
  const { token, isFirst, address = DEFAULT_URL } = await accounts.link(name);
  // Browsers keep what follows the # to themselves, so the token reaches no proxy's log.
  const link = `${known ?? address}/ui/sign-in#${token.reveal()}`;
  if (format === "json") return [printableJson({ link })];
  return [
    ...(isFirst ? [`The store had no users, so ${name} is now its first, a super user.`] : []),
    `Open this within ${LINK_SECONDS / 60} minutes, while dnsform serve runs. It signs ${name} in, once.`,
    link,
  ].map(printable);
});

export const [lock, unlock] = [true, false].map((locked) =>
  command(async (accounts, name, { format }) => {
    const user = await accounts.edit(name, { locked });
    return [format === "json" ? printableJson(user) : userLine(user)];
  }),
) as [ReturnType<typeof command>, ReturnType<typeof command>];

function invalid(message: string, fix: string): UserError {
  return new UserError({ code: "InvalidValue", message, fix });
}

function userLine({ userName, id, accessKey, role, locked, invited }: User): string {
  return printable(
    [userName, id, accessKey, role, locked && "locked", invited && "invited"].filter(Boolean).join("  "),
  );
}

/** The one time that a secret is shown. */
function keyLines({ user, secretKey }: Issued, { format }: UserOptions): string[] {
  const { id, userName, accessKey } = user;
  if (format === "json") return [printableJson({ id, userName, accessKey, secretKey: secretKey.reveal() })];
  return [
    `# ${userName} (${id}). The secret is not shown again.`,
    `DNSFORM_ACCESS_KEY=${accessKey}`,
    `DNSFORM_SECRET_KEY=${secretKey.reveal()}`,
  ].map(printable);
}
