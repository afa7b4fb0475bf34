import { setTimeout as pause } from "node:timers/promises";
import { resolveSecret } from "../base/resolve-secret";
import { httpFetch } from "../base/http-fetch";
import { messageOf, type Problem, systemCodeOf, UserError } from "../base/problems";
import type { Notice, Notifiers } from "../model/notify-config";
import { type Letter, sendMail } from "./mail";
import { WEBHOOKS } from "./webhook-formats";

const TIMEOUT_MS = 10_000;
const TRIES_WHEN_THROTTLED = 3;
const LONGEST_PAUSE_SECONDS = 5;

export type Channel = "email" | "webhook";

type Failure = Problem & { channel: Channel };

/** Never throws: a change does not fail because nobody could be told. `only` limits the channels. */
export async function notify(
  notice: Notice,
  notifiers: Notifiers,
  only?: readonly Channel[],
): Promise<Failure[]> {
  const senders = {
    email: () => mailTo(notifiers.email?.to ?? [], notice, notifiers),
    webhook: () => failuresOf("webhook", post(notice, notifiers)),
  };
  const channels = (only ?? (["email", "webhook"] as const)).filter(
    (channel) => notifiers[channel]?.on?.includes(notice.event) ?? notifiers[channel],
  );
  return (await Promise.all(channels.map((channel) => senders[channel]()))).flat();
}

/** Mails these addresses through the notifiers' server. Never throws either. */
export function mailTo(
  addresses: readonly string[],
  letter: Letter,
  notifiers: Notifiers,
): Promise<Failure[]> {
  return failuresOf("email", sendMail(addresses, letter, notifiers));
}

async function failuresOf(channel: Channel, sending: Promise<void>): Promise<Failure[]> {
  try {
    await sending;
    return [];
  } catch (error) {
    const message = `the ${channel} could not be sent: ${causeOf(error)}`;
    return [{ channel, code: "NotificationFailed", message, fix: "check notify in the manifest" }];
  }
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
