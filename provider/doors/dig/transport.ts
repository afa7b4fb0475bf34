import { randomInt } from "node:crypto";
import { UserError } from "../../base/problems";
import { Connection } from "../../dns/connection";
import { askOverUdp } from "../../dns/datagram";
import { decodeMessage, HEADER_BYTES, type Message } from "../../dns/message";
import { nameFromLabels } from "../../dns/name";
import { typeFromCode } from "../../dns/record-type";
import { formatServerAddress } from "../../dns/server-address";
import { SignatureRejected, TsigExchange } from "../../dns/tsig";
import { encodeQuestion, isTransfer, type Question } from "./request";
import type { Globals } from "./settings";

const DEFAULT_TIMEOUT_SECONDS = 5;

export interface Server {
  readonly address: string;
  /** As it was typed, or as a delegation names it. */
  readonly name: string;
}

export interface Reply {
  readonly message: Message;
  readonly server: Server;
  readonly overTcp: boolean;
  readonly microseconds: number;
  /** Why its signature does not hold. */
  readonly unverified?: string;
}

export interface Listener {
  sent?(request: Message): void;
  /** Says whether this is the last message of the reply. Without it, the first is. */
  received?(reply: Reply): boolean;
  /** Something arrived that is not the reply, which is still awaited. */
  ignored?(why: string): void;
}

/** Makes single tries. Throws a `UserError` where no reply comes. */
export class Transport {
  readonly #connections = new Map<string, Connection>();

  constructor(private readonly globals: Globals) {}

  async ask(question: Question, server: Server, overTcp: boolean, listener: Listener): Promise<Reply> {
    const { port, source, key, keepopen, timeout = DEFAULT_TIMEOUT_SECONDS } = this.globals;
    const address = { host: server.address, port, ...source };
    const tsig = key && new TsigExchange(key, formatServerAddress(address));
    const started = performance.now();
    let id = 0;
    const encode = (chosen: number) => {
      const bare = encodeQuestion((id = chosen), question);
      const request = tsig?.sign(bare) ?? bare;
      listener.sent?.(decodeMessage(request));
      return request;
    };
    const receive = (bytes: Buffer): Reply | undefined => {
      const message = replyIn(bytes, id, question, overTcp);
      if (typeof message === "string") return void listener.ignored?.(message);
      const reply = {
        message,
        server,
        overTcp,
        microseconds: Math.round((performance.now() - started) * 1000),
        unverified: tsig && flawIn(message, tsig),
      };
      return (listener.received?.(reply) ?? true) ? reply : undefined;
    };
    if (!overTcp) return askOverUdp(address, encode(randomInt(0x10000)), timeout * 1000, receive);

    const kept = this.#connections.get(server.address);
    const connection = kept?.isOpen ? kept : new Connection(address);
    this.#connections.set(server.address, connection);
    try {
      const last = await connection.run({ timeoutMs: timeout * 1000, encode, receive });
      const signed = last.message.additionals.at(-1)?.type === "TSIG";
      return tsig && !signed ? { ...last, unverified: last.unverified ?? "expected a TSIG or SIG(0)" } : last;
    } finally {
      if (!keepopen) connection.close();
    }
  }

  close(): void {
    for (const connection of this.#connections.values()) connection.close();
  }
}

/** The reply, or why these bytes are not it. */
function replyIn(bytes: Buffer, id: number, question: Question, overTcp: boolean): Message | string {
  if (bytes.length < HEADER_BYTES) return "Warning: short (< header size) message received";
  if (bytes.readUInt16BE(0) !== id)
    return `Warning: ID mismatch: expected ID ${id}, got ${bytes.readUInt16BE(0)}`;
  let message: Message;
  try {
    message = decodeMessage(bytes);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // A server may truncate in the middle of a record, and then only the header counts.
    message = decodeMessage(Buffer.concat([bytes.subarray(0, 4)], HEADER_BYTES));
    if (overTcp || !message.truncated) return `Got bad packet: ${error.problems[0]?.message}`;
  }
  if (!message.isReply) return "Warning: query response not set";
  const [name, type] = [nameFromLabels(question.labels), typeFromCode(question.type)];
  const stranger = message.questions.find((asked) => asked.name !== name || asked.type !== type);
  if (stranger && !question.headerOnly)
    return `Question section mismatch: got ${stranger.name}/${stranger.type}`;
  const mayOmit =
    question.headerOnly ||
    isTransfer(question) ||
    message.truncated ||
    message.answers.length + message.authorities.length === 0;
  return message.questions.length > 0 || mayOmit ? message : "Question section mismatch: got none";
}

function flawIn(message: Message, tsig: TsigExchange): string | undefined {
  try {
    return void tsig.verify(message);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return error instanceof SignatureRejected ? "tsig indicates error" : "tsig verify failure";
  }
}

/** As dig words it. */
export function causeOf(error: unknown): string {
  if (!(error instanceof UserError)) throw error;
  if (error.has("Timeout")) return "timed out";
  const cause = error.problems[0]?.message.split(": ").at(-1) ?? "";
  return cause.includes("refused") ? "connection refused" : cause.includes("closed") ? "end of file" : cause;
}
