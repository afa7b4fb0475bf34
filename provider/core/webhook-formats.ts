import type { Notice, WEBHOOK_FORMATS } from "../model/notify-config";

const DISCORD_CHARACTERS = 2000;
const TEAMS_BYTES = 28_000;
/** So that one long value leaves room for the lines after it. */
const LINE_START = /^(.{480}).+/su;
const CUT_SHORT = "(cut short)";
const ZERO_WIDTH_SPACE = "\u200b";

interface WebhookFormat {
  readonly bodyOf: (notice: Notice) => object;
  /** Added to the URL. */
  readonly query?: Readonly<Record<string, string>>;
}

export const WEBHOOKS: Readonly<Record<(typeof WEBHOOK_FORMATS)[number], WebhookFormat>> = {
  json: {
    bodyOf: ({ event, subject, text, details }) => ({
      version: 1,
      event,
      subject,
      // Slack takes this body too, and shows `text`.
      text: subject.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;"),
      mrkdwn: false,
      report: text,
      ...details,
    }),
  },
  discord: {
    bodyOf: (notice) => fitted(notice, discordMessage, ({ content }) => content.length <= DISCORD_CHARACTERS),
    // Otherwise Discord reports success for a message that it does not save.
    query: { wait: "true" },
  },
  teams: {
    bodyOf: (notice) =>
      fitted(notice, teamsMessage, (body) => Buffer.byteLength(JSON.stringify(body)) <= TEAMS_BYTES),
  },
};

/** A code block shows Markdown as it is, unless three backticks end it. */
function discordMessage(lines: readonly string[]) {
  const text = lines.join("\n").replace(/`(?=`)/g, `$&${ZERO_WIDTH_SPACE}`);
  return { content: ["```", text, "```"].join("\n"), allowed_mentions: { parse: [] } };
}

/** A TextRun takes no Markdown, though it does fill in {{DATE()}}. A mention needs an entity, and the card has none. */
function teamsMessage(lines: readonly string[]) {
  const body = lines.filter(Boolean).map((line, index) => ({
    type: "RichTextBlock",
    ...(index > 1 && { spacing: "None" }),
    inlines: [
      {
        type: "TextRun",
        text: line.replace(/\{(?=\{)/g, `$&${ZERO_WIDTH_SPACE}`),
        ...(index === 0 ? { weight: "Bolder" } : { fontType: "Monospace" }),
      },
    ],
  }));
  const content = { type: "AdaptiveCard", version: "1.2", body };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
}

/** The message of the subject and as many of the report's lines as fit. */
function fitted<Body>(
  { subject, text }: Notice,
  messageOf: (lines: readonly string[]) => Body,
  fits: (body: Body) => boolean,
): Body {
  const lines = [subject.replace(/\s+/g, " "), ...text.trimEnd().split("\n")].map((line) =>
    line.replace(LINE_START, "$1…"),
  );
  const whole = messageOf(lines);
  if (fits(whole)) return whole;
  const first = (count: number) => messageOf([...lines.slice(0, count), CUT_SHORT]);
  let count = 1;
  while (fits(first(count + 1))) count++;
  return first(count);
}
