import { mailTo } from "../core/notify";
import { isMailAddress, mailsUsers } from "../model/notify-config";
import type { User } from "../model/user";
import type { ServerReader } from "../store/store";
import type { ServerContext } from "./context";

/** It names sets, but holds no record data: whoever may read those follows the link. */
export interface UserMail {
  readonly subject: string;
  readonly lines: readonly (string | false | undefined)[];
  /** The portal's page for it, under /ui. */
  readonly path: string;
}

/** Mails the people that `recipients` finds, if the server is to. A failure is only logged. */
export async function mailUsers(
  { notify, store, publicUrl, log }: ServerContext,
  recipients: (reader: ServerReader) => Promise<readonly string[]>,
  { subject, lines, path }: UserMail,
): Promise<void> {
  if (!notify || !mailsUsers(notify)) return;
  const addresses = [...new Set(await store.snapshot(recipients))];
  for (const address of addresses.filter((address) => !isMailAddress(address)))
    log("warn", "an address cannot be mailed", { address });
  const link = publicUrl ? ["", `${publicUrl}/ui${path}`] : [];
  const letter = { subject: `[dnsform] ${subject}`, text: textOf([...lines, ...link]) };
  for (const { message } of await mailTo(addresses.filter(isMailAddress), letter, notify))
    log("warn", message, { about: path });
}

/** A locked user is told nothing more. */
export function addressesOf(users: readonly User[]): string[] {
  return users.flatMap(({ email, locked }) => (email && !locked ? email : []));
}

/** What a user wrote stays on its line, and so cannot pass for the server's own words. */
export function textOf(lines: UserMail["lines"]): string {
  return lines
    .flatMap((line) => (typeof line === "string" ? `${line.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ")}\n` : []))
    .join("");
}
