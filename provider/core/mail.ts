import { resolveSecret } from "../base/resolve-secret";
import { UserError } from "../base/problems";
import { parseServerAddress } from "../dns/server-address";
import type { Notice, Notifiers } from "../model/notify-config";

const TIMEOUT_MS = 10_000;
const [IMPLICIT_TLS_PORT, SUBMISSION_PORT] = [465, 587];
/** The most that every server must take for one message (RFC 5321 section 4.5.3.1.8). */
const MOST_RECIPIENTS = 100;

export type Letter = Pick<Notice, "subject" | "text">;

/** An address that the server refuses is an error, but keeps the letter from nobody else. */
export async function sendMail(
  addresses: readonly string[],
  { subject, text }: Letter,
  { email, baseDirectory }: Notifiers,
): Promise<void> {
  if (!email || addresses.length === 0) return;
  const { server, from, user, password } = email;
  const { host, port } = parseServerAddress(
    server,
    email.tls === "implicit" ? IMPLICIT_TLS_PORT : SUBMISSION_PORT,
  );
  const tls = email.tls ?? (port === IMPLICIT_TLS_PORT ? "implicit" : undefined);
  const { createTransport } = await import("nodemailer");
  const transport = createTransport({
    host,
    port,
    secure: tls === "implicit",
    ignoreTLS: tls === "none",
    requireTLS: tls === "starttls" || (tls === undefined && password !== undefined),
    auth:
      password === undefined
        ? undefined
        : { user: user ?? from, pass: resolveSecret(password, baseDirectory).reveal() },
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  const refused: string[] = [];
  for (let start = 0; start < addresses.length; start += MOST_RECIPIENTS) {
    const { rejected } = await transport.sendMail({
      from,
      // As text, an address would be parsed, and could turn out to be another.
      to: addresses.slice(start, start + MOST_RECIPIENTS).map((address) => ({ name: "", address })),
      subject: subject.replace(/[\s\p{Cc}]+/gu, " "),
      text,
      // So that nobody's out-of-office reply answers it (RFC 3834).
      headers: { "Auto-Submitted": "auto-generated" },
    });
    refused.push(...rejected.map(String));
  }
  if (refused.length > 0)
    throw new UserError({ code: "NotificationFailed", message: `the server refused ${refused.join(", ")}` });
}
