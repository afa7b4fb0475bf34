import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { ROOT } from "../../tools/run";
import { freePort, LOOPBACK } from "../support/ports";
import { startPowerDns } from "../support/powerdns";
import { startTransferJudge } from "../support/transfer-judge";

export const EXAMPLE = join(ROOT, "examples/powerdns-backend/powerdns.mjs");

/** A real PowerDNS behind the example module. Its judge asks by DNS, which the module never speaks. */
export async function onPowerDnsApi(zones: Record<string, readonly string[]>) {
  const [port, apiKey] = [await freePort(), randomUUID()];
  const server = await startPowerDns({
    zones: Object.fromEntries(Object.entries(zones).map(([zone, lines]) => [zone, lines.join("\n")])),
    options: `api=yes\napi-key=${apiKey}\nwebserver-address=${LOOPBACK}\nwebserver-port=${port}\nwebserver-loglevel=none`,
  });
  const judge = startTransferJudge(server);
  const settings = { url: `http://${LOOPBACK}:${port}`, apiKey };
  return {
    server,
    backend: { type: "module", module: EXAMPLE, settings },
    axfr: judge.axfr,
    add: (zone: string, line: string) => server.nsupdate(zone, `add ${line}`),
    stop: () => judge.stop().then(server.stop),
  };
}
