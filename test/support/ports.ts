import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

export const LOOPBACK = "127.0.0.1";

/** A loopback port on which nothing listens, by TCP or by UDP. */
export async function freePort(): Promise<number> {
  for (;;) {
    const tcp = createServer().listen(0, LOOPBACK);
    await once(tcp, "listening");
    const { port } = tcp.address() as AddressInfo;
    const udp = createSocket("udp4").bind(port, LOOPBACK);
    const free = await once(udp, "listening").then(
      () => true,
      () => false,
    );
    await Promise.all([once(udp.close(), "close"), once(tcp.close(), "close")]);
    if (free) return port;
  }
}
