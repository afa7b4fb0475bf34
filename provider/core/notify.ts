import { setTimeout as pause } from "node:timers/promises";
import { resolveSecret } from "../backends/credentials";
import { httpFetch } from "../base/http-fetch";
import { messageOf, type Problem, systemCodeOf, UserError } from "../base/problems";
import { parseServerAddress } from "../dns/server-address";
import type { Notice, Notifiers } from "../model/notify-config";
import { WEBHOOKS } from "./webhook-formats";

const TIMEOUT_MS = 10_000;
const [IMPLICIT_TLS_PORT, SUBMISSION_PORT] = [465, 587];
const TRIES_WHEN_THROTTLED = 3;
const LONGEST_PAUSE_SECONDS = 5;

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
  const { server, from, to, user, password } = email;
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
  await transport.sendMail({ from, to, subject: subject.replace(/\s+/g, " "), text });
}

async function post(notice: Notice, { webhook, baseDirectory }: Notifiers): Promise<void> {
  if (!webhook) return;
  const { bodyOf, query = {} } = WEBHOOKS[webhook.format ?? "json"];
  const url = new URL(resolveSecret(webhook.url, baseDirectory).reveal());
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  for (let tries = 1; ; tries++) {
    const { ok, status, headers, body } = await httpFetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(bodyOf(notice)),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await body?.cancel();
    if (ok) return;
    const seconds = Number(headers.get("retry-after") ?? 1);
    const mayRetry = status === 429 && tries < TRIES_WHEN_THROTTLED && seconds <= LONGEST_PAUSE_SECONDS;
    if (!mayRetry)
      throw new UserError({ code: "NotificationFailed", message: `the server answered ${status}` });
    await pause(Math.max(seconds, 0) * 1000);
  }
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
