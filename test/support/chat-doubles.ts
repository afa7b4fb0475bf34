import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { z } from "zod";
import { LOOPBACK } from "./ports";

const discordMessage = z.object({
  content: z.string().trim().min(1).max(2000),
  allowed_mentions: z.object({ parse: z.array(z.enum(["roles", "users", "everyone"])) }).optional(),
});

const run = z.object({ type: z.literal("TextRun"), text: z.string().min(1) });
const element = z.union([
  z.object({ type: z.literal("TextBlock"), text: z.string() }),
  z.object({ type: z.literal("RichTextBlock"), inlines: z.array(run).min(1) }),
]);
const card = z.object({
  type: z.literal("AdaptiveCard"),
  version: z.string().regex(/^1\.[2-5]$/),
  body: z.array(element),
  msteams: z.object({ entities: z.array(z.unknown()).optional() }).optional(),
});
const teamsMessage = z.object({
  type: z.literal("message"),
  attachments: z
    .array(z.object({ contentType: z.literal("application/vnd.microsoft.card.adaptive"), content: card }))
    .min(1),
});

/** Each gives a status, or what readers are shown: plain text, text that is read as markup, and whom it pings. */
const SERVICES = {
  discord(bytes) {
    const { data } = discordMessage.safeParse(JSON.parse(bytes));
    if (!data) return 400;
    const block = /```\n?([^]*?)\n?```/g;
    const mayPing = data.allowed_mentions?.parse.length !== 0;
    return {
      plain: [...data.content.matchAll(block)].map(([, inner]) => inner).join("\n"),
      markup: data.content.replace(block, ""),
      pings: (mayPing && data.content.match(/@everyone|@here|<@[!&]?\d+>/g)) || [],
    };
  },
  teams(bytes) {
    if (bytes.length > 28 * 1024) return 413;
    const { data } = teamsMessage.safeParse(JSON.parse(bytes));
    if (!data) return 400;
    const { body, msteams } = data.attachments[0].content;
    const plain = body.flatMap(({ inlines = [] }) => inlines.map(({ text }) => text)).join("\n");
    return {
      plain: plain.replace(/\{\{(DATE|TIME)\(.*?\)\}\}/g, "a local date"),
      markup: body.map(({ text = "" }) => text).join(""),
      pings: msteams?.entities ?? [],
    };
  },
};

/** Discord's and Teams's webhooks, at /discord and /teams. */
export async function startChats() {
  const chats = {
    shown: [],
    /** The Retry-After of each of the next requests, which get a 429. */
    throttles: [],
    /** Makes Discord fail to save a message, which it tells only a client that waits. */
    losing: false,
  };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, `http://${LOOPBACK}`);
    const outcome = SERVICES[pathname.slice(1)](await buffer(request));
    if (chats.throttles.length > 0)
      return response.writeHead(429, { "retry-after": chats.throttles.shift() }).end();
    if (typeof outcome === "number") return response.writeHead(outcome).end();
    if (chats.losing) return response.writeHead(searchParams.get("wait") === "true" ? 400 : 204).end();
    chats.shown.push({ ...outcome, thread: searchParams.get("thread_id") });
    response.writeHead(pathname === "/teams" ? 202 : 200).end();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return Object.assign(chats, {
    url: `http://${LOOPBACK}:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  });
}
