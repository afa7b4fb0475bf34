import { UserError } from "../../../base/problems";
import { Secret } from "../../../base/secret";
import type { User } from "../../../model/user";
import { readUserFile } from "../../../project/user-file";
import { Accounts, type Issued, LINK_SECONDS } from "../../../server/server";
import { jsonDocument } from "../formats/json";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted, printable, printableJson } from "../printable";
import { storeOf } from "../project";
import type { Terminal } from "../terminal";

interface UserOptions extends ProjectOptions, Partial<Pick<User, "id" | "accessKey" | "email">> {
  readonly super?: boolean;
  readonly support?: boolean;
  readonly secretKey?: string;
  readonly url?: string;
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
  const { id, accessKey, email } = options;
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
    { userName, id, accessKey, email, role, secretKey: given ? new Secret(given) : undefined },
  ]);
  return issued.flatMap((one) => keyLines(one, options));
});

export const importUsers = command(async (accounts, path, { format }) => {
  const users = (await accounts.create(readUserFile(path))).map(({ user }) => user);
  return format === "json" ? jsonDocument({ users }) : [`Imported ${counted(users.length, "user")}.`];
});

export const list = command(async (accounts, _, { format }) => {
  const users = (await accounts.list()).sort((a, b) => a.userName.localeCompare(b.userName));
  return format === "json" ? jsonDocument({ users }) : users.map(userLine);
});

export const rotate = command(async (accounts, name, options) =>
  keyLines(await accounts.rotateKeys(name), options),
);

export const login = command(async (accounts, name, { url, format }) => {
  // Browsers keep what follows the # to themselves, so the token reaches no proxy's log.
  const link = `${url?.replace(/\/+$/, "")}/ui/sign-in#${(await accounts.link(name)).reveal()}`;
  if (format === "json") return [printableJson({ link })];
  return [`Open this within ${LINK_SECONDS / 60} minutes. It signs ${name} in, once.`, link].map(printable);
});

export const [lock, unlock] = [true, false].map((locked) =>
  command(async (accounts, name, { format }) => {
    const user = await accounts.setLocked(name, locked);
    return [format === "json" ? printableJson(user) : userLine(user)];
  }),
) as [ReturnType<typeof command>, ReturnType<typeof command>];

function userLine({ userName, id, accessKey, role, locked }: User): string {
  return printable([userName, id, accessKey, role, locked && "locked"].filter(Boolean).join("  "));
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
