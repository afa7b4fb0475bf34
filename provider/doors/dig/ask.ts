import { Unreachable } from "../../dns/connection";
import { typeCode } from "../../dns/record-type";
import { optionsOf, optOf } from "./edns-text";
import { statusOf } from "./message-text";
import { nameText } from "./record-text";
import { cookieOf, isTransfer, type Question } from "./request";
import type { Screen } from "./screen";
import type { Globals } from "./settings";
import { causeOf, type Listener, type Reply, type Server, type Transport } from "./transport";
import { OPTION_CODES } from "./values";

export interface DigRun {
  readonly globals: Globals;
  readonly screen: Screen;
  readonly transport: Transport;
}

/** Asks server after server, each for its number of tries. Gives nothing if none replies. */
export async function ask(
  question: Question,
  servers: readonly Server[],
  run: DigRun,
  received?: Listener["received"],
): Promise<Reply | undefined> {
  const { screen, transport, globals } = run;
  const overTcp =
    question.type === typeCode("AXFR") ||
    (question.tcp ?? (isTransfer(question) || question.type === typeCode("ANY")));
  let begun = false;
  const listener: Listener = {
    received:
      received &&
      ((reply) => {
        begun = true;
        return received(reply);
      }),
    ignored: (why) => screen.print([`;; ${why}`]),
    sent(message) {
      if (!question.qr || globals.short) return;
      screen.show({ message }, question);
      if (question.stats) screen.print([`;; QUERY SIZE: ${message.bytes.length}`, ""]);
    },
  };
  for (const server of servers) {
    const origin = `${server.address}#${globals.port}`;
    const isLast = server === servers.at(-1);
    for (let left = question.tries; left > 0; left--) {
      let reply: Reply;
      try {
        reply = await transport.ask(question, server, overTcp, listener);
      } catch (error) {
        const name = nameText(question.labels, question).replace(/(?<=.)\.$/, "");
        const unconnected = overTcp && error instanceof Unreachable;
        screen.print([
          unconnected
            ? `;; Connection to ${origin}(${server.name}) for ${name} failed: ${causeOf(error)}.`
            : `;; communications error to ${origin}: ${causeOf(error)}`,
        ]);
        if (unconnected && isLast) screen.print([";; no servers could be reached"]);
        // Part of a transfer has been printed, and another try would repeat it.
        if (begun || (unconnected && isLast && left === 1)) return undefined;
        continue;
      }
      if (statusOf(reply.message) === "SERVFAIL" && !question.fail && !isLast) {
        screen.remark(question, `Got SERVFAIL reply from ${server.address}, trying next server`);
        break;
      }
      const again = received ? undefined : reasonToRepeat(reply, question);
      if (!again) return reply;
      screen.remark(question, again.why);
      return ask({ ...question, ...again.changes }, servers.slice(servers.indexOf(server)), run);
    }
  }
  screen.greet();
  screen.print([";; no servers could be reached"]);
  return undefined;
}

/** Each change rules out its own cause, so none can recur. */
function reasonToRepeat(
  { message, overTcp }: Reply,
  question: Question,
): { why: string; changes: Partial<Question> } | undefined {
  const status = statusOf(message);
  const version = ((optOf(message)?.ttl ?? 0) >>> 16) & 0xff;
  if (status === "BADVERS" && question.ednsneg && version < (question.edns ?? 0)) {
    return { why: `BADVERS, retrying with EDNS version ${version}.`, changes: { edns: version } };
  }
  if (message.truncated && !overTcp && !question.ignore)
    return { why: "Truncated, retrying in TCP mode.", changes: { tcp: true } };
  const cookie = optionsOf(message).find(({ code }) => code === OPTION_CODES.COOKIE)?.data;
  if (
    status === "BADCOOKIE" &&
    question.badcookie &&
    cookie &&
    cookieOf(question)?.subarray(0, 8).equals(cookie.subarray(0, 8))
  ) {
    return { why: "BADCOOKIE, retrying.", changes: { cookie, badcookie: false } };
  }
  return undefined;
}

export function present(reply: Reply, question: Question, { screen }: DigRun): void {
  if (reply.unverified) screen.print([`;; Couldn't verify signature: ${reply.unverified}`]);
  screen.show(reply, question);
  screen.finish(reply, question);
}
