import { randomInt } from "node:crypto";
import { connect, type Socket } from "node:net";
import { messageOf, systemCodeOf, UserError } from "../base/problems";
import { HEADER_BYTES, withLength } from "./message";
import { formatServerAddress, type ServerAddress } from "./server-address";

/** No connection was made, so nothing was sent. */
export class Unreachable extends UserError {}

/** The request may have arrived, but its reply did not, or not all of it. */
export class NoReply extends UserError {}

interface Exchange<Result> {
  readonly timeoutMs: number;
  encode(id: number): Buffer;
  /** Takes one message of the reply, and gives a result if it was the last. */
  receive(message: Buffer): Result | undefined;
}

interface Waiter {
  receive(message: Buffer): void;
  fail(error: Error): void;
}

/** One TCP connection, with any number of requests in flight (RFC 7766). Any failure ends it, and them all. */
export class Connection {
  readonly #server: string;
  readonly #socket: Socket;
  readonly #waiting = new Map<number, Waiter>();
  #received: Buffer = Buffer.alloc(0);
  #connected = false;

  constructor(address: ServerAddress) {
    this.#server = formatServerAddress(address);
    // Only a request's timer keeps the process alive; an idle connection never does.
    this.#socket = connect({ ...address, noDelay: true, autoSelectFamily: true })
      .unref()
      .on("connect", () => (this.#connected = true))
      .on("data", (chunk: Buffer) => this.#take(chunk))
      .on("error", (error) => this.#lose("ConnectionLost", describeSocketError(error)))
      .on("end", () => this.close());
  }

  get isOpen(): boolean {
    return !this.#socket.destroyed;
  }

  run<Result>(exchange: Exchange<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      let id: number;
      do id = randomInt(0x10000);
      while (this.#waiting.has(id));
      this.#socket.write(withLength(exchange.encode(id)));

      const stopWatching = this.#watch(exchange.timeoutMs);
      const leave = () => {
        stopWatching();
        this.#waiting.delete(id);
      };
      this.#waiting.set(id, {
        receive: (message) => {
          const result = exchange.receive(message);
          if (result === undefined) return;
          leave();
          resolve(result);
        },
        fail: (error) => {
          leave();
          reject(error);
        },
      });
    });
  }

  close(): void {
    this.#lose("ConnectionLost", "the connection was closed");
  }

  /** Ends the connection once the server has sent nothing for a whole period. Returns what stops the watch. */
  #watch(timeoutMs: number): () => void {
    let watching = true;
    let heard = false;
    const hear = () => {
      heard = true;
      timer.refresh();
    };
    const timer = setTimeout(() => {
      // After long work in this process, timers run before the data that arrived meanwhile are read.
      heard = false;
      const wasConnected = this.#connected;
      setImmediate(() => {
        if (!watching || heard) return;
        if (this.#connected !== wasConnected) timer.refresh();
        else this.#lose("Timeout", `it was silent for ${timeoutMs / 1000} s`);
      });
    }, timeoutMs);
    this.#socket.setMaxListeners(0).on("data", hear);
    return () => {
      watching = false;
      clearTimeout(timer);
      this.#socket.off("data", hear);
    };
  }

  #take(chunk: Buffer): void {
    let rest = this.#received.length > 0 ? Buffer.concat([this.#received, chunk]) : chunk;
    while (this.isOpen && rest.length >= 2 && rest.length >= 2 + rest.readUInt16BE(0)) {
      const end = 2 + rest.readUInt16BE(0);
      this.#deliver(rest.subarray(2, end));
      rest = rest.subarray(end);
    }
    this.#received = rest;
  }

  #deliver(message: Buffer): void {
    const waiter = message.length < HEADER_BYTES ? undefined : this.#waiting.get(message.readUInt16BE(0));
    try {
      if (!waiter) throw strayReply(this.#server);
      waiter.receive(message);
    } catch (error) {
      waiter?.fail(error as Error);
      // The others get the cause but not the class: one request's rejection says nothing of their fate.
      this.#end(error instanceof UserError ? new UserError(error.problems) : (error as Error));
    }
  }

  #lose(code: string, cause: string): void {
    const fix = "check the address, that the server is running, and that TCP to that port is let through";
    this.#end(
      this.#connected
        ? new NoReply({ code, message: `${this.#server} did not reply in full: ${cause}`, fix })
        : new Unreachable({
            code: "ServerUnreachable",
            message: `cannot connect to ${this.#server}: ${cause}`,
            fix,
          }),
    );
  }

  #end(error: Error): void {
    this.#socket.destroy();
    for (const waiter of this.#waiting.values()) waiter.fail(error);
  }
}

export function strayReply(server: string): UserError {
  return new UserError({
    code: "ForgedReply",
    message: `${server} sent a reply that does not match the request, so it may be forged`,
    fix: "check that this is a DNS server, and that nothing on the way alters DNS messages",
  });
}

function describeSocketError(error: Error): string {
  switch (systemCodeOf(error)) {
    case "ECONNREFUSED":
      return "the connection was refused";
    case "ECONNRESET":
    case "EPIPE":
      return "the connection was reset";
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return "its name could not be resolved";
    case "EHOSTUNREACH":
    case "ENETUNREACH":
      return "there is no route to it";
    default:
      return messageOf(error) || String(systemCodeOf(error));
  }
}
