import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { LOOPBACK } from "./ports";

export type MessageKind = "query" | "transfer" | "update" | "probe";

export interface Passing {
  /** Of the request. A probe is an UPDATE that holds only prerequisites. */
  kind: MessageKind;
  /** Which request of its kind this is, from 1. */
  count: number;
  /** Which message of the reply this is, from 0. */
  index: number;
  bytes: Buffer;
}

/** Other bytes to send instead, `drop` to swallow the message, `cut` to hang up, or nothing to let it pass. */
export type Verdict = Buffer | "drop" | "cut" | void;

/** A hook that returns a promise holds back its message, and those behind it. */
export interface Faults {
  request?(message: Passing): Verdict | Promise<Verdict>;
  reply?(message: Passing): Verdict | Promise<Verdict>;
  /** Runs before each UPDATE that would write. */
  beforeUpdate?(count: number): unknown;
}

export interface FaultProxy {
  port: number;
  server: string;
  /** May be replaced at any time. */
  faults: Faults;
  counts: Record<MessageKind | "connection", number>;
  /** The most connections that clients have had open together. */
  mostOpen: number;
  /** Clears the faults and the counts. */
  reset(): void;
  stop(): Promise<void>;
}

/** A TCP proxy in front of the DNS server on a loopback port. */
export async function startFaultProxy(target: { port: number }, faults: Faults = {}): Promise<FaultProxy> {
  const sockets = new Set<Socket>();
  let open = 0;
  const listener = createServer((client) => {
    proxy.counts.connection++;
    proxy.mostOpen = Math.max(proxy.mostOpen, ++open);
    client.once("close", () => open--);
    const upstream = connect(target.port, LOOPBACK);
    const requests = new Map<number, Omit<Passing, "bytes">>();
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => undefined).on("close", () => sockets.delete(socket));
    }
    void relay(client, upstream, async (bytes) => {
      const kind = kindOf(bytes);
      const request = { kind, count: ++proxy.counts[kind], index: 0 };
      requests.set(bytes.readUInt16BE(0), request);
      if (kind === "update") await proxy.faults.beforeUpdate?.(request.count);
      return proxy.faults.request?.({ ...request, bytes });
    });
    void relay(upstream, client, async (bytes) => {
      const request = requests.get(bytes.readUInt16BE(0));
      return request && proxy.faults.reply?.({ ...request, index: request.index++, bytes });
    });
  }).listen(0, LOOPBACK);
  await once(listener, "listening");

  const { port } = listener.address() as AddressInfo;
  const zero = () => ({ connection: 0, query: 0, transfer: 0, update: 0, probe: 0 });
  const proxy: FaultProxy = {
    port,
    server: `${LOOPBACK}:${port}`,
    faults,
    counts: zero(),
    mostOpen: 0,
    reset: () => void Object.assign(proxy, { faults: {}, counts: zero() }),
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), "close");
    },
  };
  return proxy;
}

async function relay(from: Socket, to: Socket, judge: (bytes: Buffer) => Promise<Verdict>) {
  for await (const bytes of messagesOf(from)) {
    const verdict = await judge(bytes);
    if (verdict === "cut") break;
    if (verdict === "drop") continue;
    const message = Buffer.isBuffer(verdict) ? verdict : bytes;
    to.write(Buffer.concat([Buffer.from([message.length >> 8, message.length & 0xff]), message]));
  }
  to.end();
}

async function* messagesOf(socket: Socket): AsyncGenerator<Buffer> {
  let pending = Buffer.alloc(0);
  try {
    for await (const chunk of socket) {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 2 && pending.length >= 2 + pending.readUInt16BE(0)) {
        const end = 2 + pending.readUInt16BE(0);
        yield pending.subarray(2, end);
        pending = pending.subarray(end);
      }
    }
  } catch {
    // A reset ends the stream as a close does.
  }
}

function kindOf(request: Buffer): MessageKind {
  if (request.readUInt8(2) >> 3 === 5) return request.readUInt16BE(8) === 0 ? "probe" : "update";
  let offset = 12;
  while (request.readUInt8(offset) !== 0) offset += request.readUInt8(offset) + 1;
  return request.readUInt16BE(offset + 1) === 252 ? "transfer" : "query";
}
