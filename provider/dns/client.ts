import { UserError } from "../base/problems";
import { againIfHungUp, Connection, NoReply, strayReply } from "./connection";
import { decodeMessage, encodeRequest, isReplyTo, type Message, type Request } from "./message";
import type { Name } from "./name";
import type { SetMap, SetRef } from "./record-set";
import { formatServerAddress, type ServerAddress } from "./server-address";
import type { TlsSettings } from "./tls";
import { Transfer } from "./transfer";
import { TsigExchange } from "./tsig";
import type { TsigKey } from "./tsig-key";

/** A full update may have to be signed and synced to disk before it is answered. */
const WRITE_PATIENCE = 3;

/** Talks to one server over one TCP connection. With a key, it signs every request and verifies every reply. */
export class DnsClient {
  readonly server: string;
  #connection: Connection | undefined;

  constructor(
    private readonly address: ServerAddress,
    readonly key: TsigKey | undefined,
    private readonly timeoutMs: number,
    private readonly tls?: TlsSettings,
  ) {
    this.server = formatServerAddress(address);
  }

  query(question: SetRef): Promise<Message> {
    return this.ask({ opcode: "QUERY", question });
  }

  /** For a request that changes nothing, and so can be repeated. */
  ask(request: Request): Promise<Message> {
    return againIfHungUp(() => this.#single(request, this.timeoutMs));
  }

  /** Sends an update once. `Unreachable` and `SignatureRejected` are the only errors that rule out its success. */
  write(request: Request): Promise<Message> {
    return this.#single(request, this.timeoutMs * WRITE_PATIENCE);
  }

  transfer(zone: Name): Promise<SetMap> {
    return againIfHungUp(async () => {
      const transfer = new Transfer(zone, this.server);
      const request = { opcode: "QUERY", question: { name: zone, type: "AXFR" } } as const;
      try {
        await this.#exchange(request, this.timeoutMs, (message) => transfer.take(message));
      } catch (error) {
        if (!(error instanceof NoReply && transfer.hasBegun)) throw error;
        if (error.has("TooSlow")) throw transfer.cutOff("the server sent too slowly");
        throw transfer.cutOff(error.has("Timeout") ? "the server fell silent" : "the connection was closed");
      }
      return transfer.finish();
    });
  }

  close(): void {
    this.#connection?.close();
  }

  #single(request: Request, timeoutMs: number): Promise<Message> {
    return this.#exchange(request, timeoutMs, () => true);
  }

  /** Gives the last message of the reply, once all of it is verified. */
  async #exchange(
    request: Request,
    timeoutMs: number,
    isLast: (reply: Message) => boolean,
  ): Promise<Message> {
    if (!this.#connection?.isOpen)
      this.#connection = new Connection(this.address, this.tls, this.#connection);
    const tsig = this.key && new TsigExchange(this.key, this.server);
    try {
      const last = await this.#connection.run({
        timeoutMs,
        encode: (id) => (tsig ? tsig.sign(encodeRequest(id, request)) : encodeRequest(id, request)),
        receive: (bytes) => {
          const reply = decodeMessage(bytes);
          if (!isReplyTo(reply, request)) throw strayReply(this.server);
          tsig?.verify(reply);
          return isLast(reply) ? reply : undefined;
        },
      });
      tsig?.finish();
      return last;
    } catch (error) {
      if (!(error instanceof UserError && error.has("MalformedMessage"))) throw error;
      throw new UserError({
        code: "MalformedMessage",
        message: `the reply from ${this.server} cannot be read: ${error.problems[0]?.message}`,
        fix: "check that this is a DNS server, and that nothing on the way alters DNS messages",
      });
    }
  }
}
