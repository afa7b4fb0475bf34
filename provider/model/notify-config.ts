import { z } from "zod";
import { secretSchema } from "./backend-settings/fields";

const text = z.string().min(1);
const ADDRESS = /^[^\s@<>,;"]+@[^\s@<>,;"]+$/;
const address = z.string().regex(ADDRESS, "expected an email address such as team@example.com");

export const NOTICE_EVENTS = ["drift", "batch", "failure"] as const;
export const WEBHOOK_FORMATS = ["json", "discord", "teams"] as const;
const on = z.array(z.enum(NOTICE_EVENTS)).optional().describe("The events to send; all if left out.");

export const notifySchema = z.strictObject({
  email: z
    .strictObject({
      server: text.describe("The SMTP server as host or host:port; port 587 if left out."),
      from: address,
      to: z.array(address).min(1).optional().describe("Who gets every notice of the events in `on`."),
      users: z
        .boolean()
        .optional()
        .describe(
          "Have `serve` mail users about their requests, reviews and transfers. If left out, it does so only without `to`.",
        ),
      user: text.optional(),
      password: secretSchema.optional(),
      tls: z
        .enum(["starttls", "implicit", "none"])
        .optional()
        .describe(
          "If left out: implicit on port 465; elsewhere STARTTLS where offered, and always before a password.",
        ),
      on,
    })
    .optional(),
  webhook: z
    .strictObject({
      url: secretSchema.describe("Where to POST each notice as JSON."),
      format: z
        .enum(WEBHOOK_FORMATS)
        .optional()
        .describe("The body to send; json, which is dnsform's own, if left out."),
      on,
    })
    .optional(),
});

export type NotifyConfig = z.infer<typeof notifySchema>;

export interface Notifiers extends NotifyConfig {
  readonly baseDirectory: string;
}

export interface Notice {
  readonly event: (typeof NOTICE_EVENTS)[number];
  readonly subject: string;
  readonly text: string;
  /** More fields for a webhook in the format `json`. */
  readonly details: object;
}

export function isMailAddress(text: string): boolean {
  return ADDRESS.test(text);
}

/** Whoever has set up mail to a list of their own has not thereby asked for mail to every user. */
export function mailsUsers({ email }: NotifyConfig): boolean {
  return email !== undefined && (email.users ?? email.to === undefined);
}
