import { UserError } from "../../../base/problems";
import { Secret } from "../../../base/secret";
import { readUserFile } from "../../../project/user-file";
import type { User } from "../../../model/user";
import { createUsers, type Issued, rotateKeys, setLocked } from "../../../server/identity/users";
import { openStore } from "../../../store/open";
import type { Store } from "../../../store/store";
import { jsonDocument } from "../formats/json";
import { EXIT, type ExitStatus, type ProjectOptions } from "../options";
import { counted, printable, printableJson } from "../printable";
import { storeOf } from "../project";
import type { Terminal } from "../terminal";

interface UserOptions extends ProjectOptions, Partial<Pick<User, "id" | "accessKey" | "email">> {
  readonly super?: boolean;
  readonly support?: boolean;
  readonly secretKey?: string;
}

function command(
  work: (
    store: Store,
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
    const store = await openStore(storeOf(options, terminal));
    await terminal.out.print(await work(store, argument, options, terminal).finally(() => store.close()));
    return EXIT.fine;
  };
}

export const create = command(async (store, userName, options, { env }) => {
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
  const issued = await createUsers(store, [
    { userName, id, accessKey, email, role, secretKey: given ? new Secret(given) : undefined },
  ]);
  return issued.flatMap((one) => keyLines(one, options));
});

export const importUsers = command(async (store, path, { format }) => {
  const users = (await createUsers(store, readUserFile(path))).map(({ user }) => user);
  return format === "json" ? jsonDocument({ users }) : [`Imported ${counted(users.length, "user")}.`];
});

export const list = command(async (store, _, { format }) => {
  const users = (await store.snapshot((reader) => reader.users())).sort((a, b) =>
    a.userName.localeCompare(b.userName),
  );
  return format === "json" ? jsonDocument({ users }) : users.map(userLine);
});

export const rotate = command(async (store, name, options) =>
  keyLines(await rotateKeys(store, name), options),
);

export const [lock, unlock] = [true, false].map((locked) =>
  command(async (store, name, { format }) => {
    const user = await store.transaction((writer) => setLocked(writer, name, locked));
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
