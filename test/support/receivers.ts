import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { LOOPBACK } from "./ports";

/** An SMTP server and a webhook on loopback, and the `notify:` that reaches them. Mail to gone@ is refused. */
export async function startReceivers() {
  const [mails, recipients, posts] = [[], [], []];
  const gate = { wait: async () => undefined };
  const smtp = new SMTPServer({
    disabledCommands: ["STARTTLS", "AUTH"],
    disableReverseLookup: true,
    closeTimeout: 10,
    onRcptTo: ({ address }, _, done) => done(address.startsWith("gone@") ? new Error("no such user") : null),
    async onData(stream, { envelope }, done) {
      const mail = await text(stream);
      await gate.wait();
      mails.push(mail);
      recipients.push(envelope.rcptTo.map(({ address }) => address));
      done();
    },
  }).on("error", () => undefined);
  const http = createServer(
    (request, response) => void text(request).then((body) => (posts.push(JSON.parse(body)), response.end())),
  );
  await Promise.all([
    once(smtp.listen(0, LOOPBACK), "listening"),
    once(http.listen(0, LOOPBACK), "listening"),
  ]);
  const email = {
    server: `${LOOPBACK}:${smtp.server.address().port}`,
    from: "dns@example.test",
    to: "ops@example.test",
  };
  return {
    mails,
    /** Each mail's, by its envelope. */
    recipients,
    /** A mail is taken once `wait` has ended. */
    gate,
    posts,
    notify: { email, webhook: { url: `http://${LOOPBACK}:${http.address().port}/hook` } },
    stop: () =>
      Promise.all([new Promise((resolve) => smtp.close(resolve)), http.close().closeAllConnections()]),
  };
}
