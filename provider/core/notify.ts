import { resolveSecret } from "../backends/credentials";
import { httpFetch } from "../base/http-fetch";
import { messageOf, type Problem, systemCodeOf, UserError } from "../base/problems";
import { parseServerAddress } from "../dns/server-address";
import type { NOTICE_EVENTS, Notifiers } from "../model/notify-config";

const TIMEOUT_MS = 10_000;

export interface Notice {
  readonly event: (typeof NOTICE_EVENTS)[number];
  readonly subject: string;
  readonly text: string;
  /** More fields for the webhook. */
  readonly details: object;
}

export type Channel = "email" | "webhook";

/** Never throws: a change does not fail because nobody could be told. `only` limits the channels. */
export async function notify(
  notice: Notice,
  notifiers: Notifiers,
  only?: readonly Channel[],
): Promise<(Problem & { channel: Channel })[]> {
  const senders = { email: sendMail, webhook: post };
  const channels = (only ?? (["email", "webhook"] as const)).filter(
    (channel) => notifiers[channel]?.on?.includes(notice.event) ?? notifiers[channel],
  );
  const failures = channels.map((channel) =>
    senders[channel](notice, notifiers).then(
      () => [],
      (error: unknown) => [
        {
          channel,
          code: "NotificationFailed",
          message: `the ${channel} could not be sent: ${causeOf(error)}`,
          fix: "check notify in the manifest",
        },
      ],
    ),
  );
  return (await Promise.all(failures)).flat();
}

async function sendMail({ subject, text }: Notice, { email, baseDirectory }: Notifiers): Promise<void> {
  if (!email) return;
  const { server, from, to, user, password, tls } = email;
  const { host, port } = parseServerAddress(server, tls === "implicit" ? 465 : 587);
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
  await transport.sendMail({ from, to, subject: subject.replace(/\s+/g, " "), text });
}

async function post(
  { event, subject, text, details }: Notice,
  { webhook, baseDirectory }: Notifiers,
): Promise<void> {
  if (!webhook) return;
  const response = await httpFetch(new URL(resolveSecret(webhook.url, baseDirectory).reveal()), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ version: 1, event, text: subject, report: text, ...details }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  if (!response.ok)
    throw new UserError({ code: "NotificationFailed", message: `the server answered ${response.status}` });
}

/** Only codes, since the libraries' messages may quote a URL or a password. */
function causeOf(error: unknown): string {
  if (error instanceof UserError) return messageOf(error);
  const { cause, name, responseCode } = error as { cause?: unknown; name?: string; responseCode?: number };
  if (name === "TimeoutError") return "it timed out";
  return [systemCodeOf(cause) ?? systemCodeOf(error) ?? "its address is not valid", responseCode]
    .filter(Boolean)
    .join(" ");
}
