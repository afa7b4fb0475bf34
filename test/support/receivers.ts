import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { LOOPBACK } from "./ports";

/** An SMTP server and a webhook on loopback, and the `notify:` that reaches them. */
export async function startReceivers() {
  const [mails, posts] = [[], []];
  const smtp = new SMTPServer({
    disabledCommands: ["STARTTLS", "AUTH"],
    disableReverseLookup: true,
    closeTimeout: 10,
    onData: (stream, _, done) => void text(stream).then((mail) => (mails.push(mail), done())),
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
    posts,
    notify: { email, webhook: { url: `http://${LOOPBACK}:${http.address().port}/hook` } },
    stop: () =>
      Promise.all([new Promise((resolve) => smtp.close(resolve)), http.close().closeAllConnections()]),
  };
}
