import { createSocket } from "node:dgram";
import { isIPv6 } from "node:net";
import { systemCodeOf } from "../base/problems";
import { NoReply, Unreachable } from "./connection";
import { formatServerAddress, type ServerAddress } from "./server-address";

/**
 * Sends one request over UDP, and gives the first reply that `accept` takes. The socket is connected, so the
 * system drops whatever comes from another address or port. `host` is an IP address.
 */
export function askOverUdp<Reply>(
  address: ServerAddress,
  request: Buffer,
  timeoutMs: number,
  accept: (bytes: Buffer) => Reply | undefined,
): Promise<Reply> {
  const server = formatServerAddress(address);
  const socket = createSocket(isIPv6(address.host) ? "udp6" : "udp4");
  let timer: NodeJS.Timeout;
  return new Promise<Reply>((resolve, reject) => {
    const fail = (error: Error) => {
      const cause =
        systemCodeOf(error) === "ECONNREFUSED" ? "the connection was refused" : systemCodeOf(error);
      reject(
        new Unreachable({ code: "ServerUnreachable", message: `cannot connect to ${server}: ${cause}` }),
      );
    };
    timer = setTimeout(
      () => reject(new NoReply({ code: "Timeout", message: `${server} did not reply` })),
      timeoutMs,
    );
    socket.on("error", fail).on("message", (bytes) => {
      const reply = accept(bytes);
      if (reply !== undefined) resolve(reply);
    });
    socket.on("connect", () => socket.send(request, (error) => error && fail(error)));
    socket.bind(address.localPort, address.localAddress, () => socket.connect(address.port, address.host));
  }).finally(() => {
    clearTimeout(timer);
    socket.close();
  });
}
