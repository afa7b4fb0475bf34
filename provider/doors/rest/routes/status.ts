import { version } from "../../../../package.json";
import type { Server } from "../../../server/server";
import { metricsText } from "../metrics";
import { type Route, route } from "../route";

/** Upstream tells its blue and green deployments apart by this. */
const COLOR = "green";

export const STATUS_ROUTES: readonly Route[] = [
  { method: "GET", path: "/ping", unsigned: () => "PONG" },
  { method: "GET", path: "/color", unsigned: () => COLOR },
  { method: "GET", path: "/health", unsigned: (server) => statusOf(server).then(() => "OK") },
  { method: "GET", path: "/status", unsigned: statusOf },
  { method: "GET", path: "/metrics/prometheus", unsigned: metricsText },
  route("POST /status", async ({ server, act, query }) => {
    await act.pause(
      query.text("processingDisabled") === undefined ? undefined : query.flag("processingDisabled"),
    );
    return statusOf(server);
  }),
];

/** Anyone may ask, so it names no key. */
async function statusOf(server: Server): Promise<object> {
  return {
    processingDisabled: await server.isPaused(),
    color: COLOR,
    keyName: "",
    version,
    server: "dnsform",
  };
}
