import { once } from "node:events";
import net from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { SMTPServer } from "smtp-server";
import { stringify } from "yaml";
import { notify } from "../../provider/core/notify";
import { makeAuthority, pemOf, trust } from "../support/certificates";
import { startChats } from "../support/chat-doubles";
import { cli } from "../support/cli";
import { LOOPBACK } from "../support/ports";
import { startReceivers } from "../support/receivers";
import { scratch } from "../support/scratch";

let chats;
beforeAll(async () => (chats = await startChats()));
beforeEach(() => Object.assign(chats, { shown: [], throttles: [], losing: false }));
afterEach(() => jest.restoreAllMocks());
afterAll(() => chats.stop());

const send = async (notifiers, subject = "Subject", text = "Report\n") =>
  (await notify({ event: "batch", subject, text, details: {} }, { ...notifiers, baseDirectory: "/" })).map(
    ({ message }) => message,
  );

test("the default body's text is no markup to Slack", async () => {
  const receivers = await startReceivers();
  const subject = "<!channel> & *a*";
  expect(await send({ webhook: receivers.notify.webhook }, subject)).toEqual([]);
  await receivers.stop();
  expect(receivers.posts).toMatchObject([{ subject, text: "&lt;!channel&gt; &amp; *a*", mrkdwn: false }]);
});

describe.each(["discord", "teams"])("%s", (format) => {
  const webhook = () => ({ url: `${chats.url}/${format}?thread_id=7`, format });
  const post = (...notice) => send({ webhook: webhook() }, ...notice);

  test("refuses dnsform's own body", async () => {
    expect(await send({ webhook: { url: webhook().url } })).toEqual([
      expect.stringContaining("answered 400"),
    ]);
  });

  test("is told of an apply", async () => {
    const manifest = {
      backends: { files: { type: "zonefile", directory: "zones" } },
      zones: {
        "example.test": { create: true, records: { "@": { NS: "ns.other.test." }, www: { A: "192.0.2.1" } } },
      },
      notify: { webhook: webhook() },
    };
    const file = join(scratch({ "dnsform.yaml": stringify(manifest) }), "dnsform.yaml");
    expect(await cli(["apply", "--yes", "-f", file])).toMatchObject({ status: 0 });
    const plain = expect.stringMatching(/^\[dnsform\] Complete[^]*www.*192\.0\.2\.1/);
    expect(chats.shown).toEqual([{ plain, markup: "", pings: [], thread: "7" }]);
  });

  test("shows users' text as text, and pings nobody", async () => {
    const words =
      "``` @everyone <@&1> <at>Ops</at> [a](https://a.test) **b** {{DATE(2020-01-01T00:00:00Z)}} ````";
    expect(await post(words, `${words}\n`)).toEqual([]);
    expect(chats.shown).toMatchObject([{ markup: "", pings: [] }]);
    expect(chats.shown[0].plain.replaceAll("\u200b", "")).toBe(`${words}\n${words}`);
  });

  test("takes a notice of any size, and says where it is cut", async () => {
    const line = fc
      .tuple(fc.constantFrom("a", "`", "{", '"', "\u0001", "é", "😀"), fc.integer({ min: 1, max: 3000 }))
      .map(([unit, count]) => unit.repeat(count));
    const property = fc.asyncProperty(line, line, fc.nat(500), async (subject, row, rows) => {
      expect(await post(subject, `${`${row}\n`.repeat(rows)}the end\n`)).toEqual([]);
      const { plain, markup } = chats.shown.at(-1);
      expect([plain.isWellFormed(), markup]).toEqual([true, ""]);
      expect(plain).toMatch(/\n(the end|\(cut short\))$/);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("is tried again while it asks for a short wait", async () => {
    chats.throttles = ["0", "0.01"];
    expect(await post()).toEqual([]);
    for (const throttles of [["0", "0", "0"], ["3600"]]) {
      chats.throttles = throttles;
      expect(await post()).toEqual([expect.stringContaining("answered 429")]);
    }
    expect(chats.shown).toHaveLength(1);
  });
});

test("a message that Discord does not save is a failure", async () => {
  chats.losing = true;
  expect(await send({ webhook: { url: `${chats.url}/discord`, format: "discord" } })).toHaveLength(1);
});

test("mail to port 465 uses TLS from the first byte, and checks the certificate", async () => {
  const authority = makeAuthority("authority");
  const mails = [];
  const smtp = new SMTPServer({
    ...pemOf(authority.issue("mail", `IP:${LOOPBACK}`)),
    secure: true,
    disableReverseLookup: true,
    closeTimeout: 10,
    onAuth: ({ username, password }, _, done) => done(null, { user: `${username} ${password}` }),
    onData: (stream, { user }, done) =>
      void text(stream).then((mail) => (mails.push({ user, mail }), done())),
  }).on("error", () => undefined);
  await once(smtp.listen(0, LOOPBACK), "listening");
  // Only root may listen on port 465, so both kinds of connection are led to another.
  const [{ port }, { connect }] = [smtp.server.address(), net];
  jest.spyOn(net, "connect").mockImplementation((options, ...rest) => connect({ ...options, port }, ...rest));
  const email = {
    server: `${LOOPBACK}:465`,
    from: "dns@example.test",
    to: ["ops@example.test"],
    password: "word",
  };
  try {
    const stranger = trust(makeAuthority("other").ca, { 465: port });
    expect(await send({ email })).toHaveLength(1);
    stranger.mockRestore();
    trust(authority.ca, { 465: port });
    expect(await send({ email })).toEqual([]);
    expect(mails).toEqual([{ user: "dns@example.test word", mail: expect.stringContaining("Report") }]);
  } finally {
    await new Promise((resolve) => smtp.close(resolve));
  }
});
