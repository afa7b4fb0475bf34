import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { LOOPBACK } from "../support/ports";

/** A TCP proxy that fails once so many bytes have passed it, in either direction. */
export async function startByteProxy(targetPort: number) {
  const sockets = new Set<Socket>();
  let plan: { after: number; how: "drop" | "stall" | "die" } | undefined;
  const listener = createServer((client) => {
    if (proxy.fired && plan?.how === "die") return void client.destroy();
    const pair = [client, connect(targetPort, LOOPBACK)];
    let stalled = false;
    pair.forEach((from, side) => {
      const to = pair[1 - side];
      sockets.add(from.setNoDelay());
      from.on("error", () => undefined).on("close", () => (sockets.delete(from), to.end()));
      from.on("data", (chunk: Buffer) => {
        if (stalled) return;
        const room = plan && !proxy.fired ? plan.after - proxy.bytes : Infinity;
        proxy.bytes += chunk.length;
        to.write(chunk.subarray(0, room));
        if (chunk.length <= room) return;
        proxy.fired = stalled = true;
        if (plan?.how !== "stall")
          for (const socket of plan?.how === "die" ? sockets : pair) socket.destroySoon();
      });
    });
  }).listen(0, LOOPBACK);
  await once(listener, "listening");

  const proxy = {
    port: (listener.address() as AddressInfo).port,
    bytes: 0,
    fired: false,
    /** `drop` and `stall` hit one connection. `die` ends them all, and refuses new ones. */
    arm(next?: typeof plan) {
      Object.assign(proxy, { bytes: 0, fired: false });
      plan = next;
    },
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), "close");
    },
  };
  return proxy;
}
