import { version } from "../../../../package.json";
import type { ServerContext } from "../../../server/context";
import { PAUSE } from "../../../server/queue/jobs";
import { Refusal } from "../../../server/refusal";
import { metricsText } from "../metrics";
import type { Route } from "../route";

/** Upstream tells its blue and green deployments apart by this. */
const COLOR = "green";

export const STATUS_ROUTES: readonly Route[] = [
  { method: "GET", path: "/ping", unsigned: () => "PONG" },
  { method: "GET", path: "/color", unsigned: () => COLOR },
  { method: "GET", path: "/health", unsigned: (context) => statusOf(context).then(() => "OK") },
  { method: "GET", path: "/status", unsigned: statusOf },
  { method: "GET", path: "/metrics/prometheus", unsigned: metricsText },
  {
    method: "POST",
    path: "/status",
    async handle({ context, caller, query }) {
      if (!caller.role)
        throw new Refusal(
          "forbidden",
          `Not authorized. User '${caller.userName}' cannot make the requested change.`,
        );
      if (query.text("processingDisabled") === undefined)
        throw new Refusal("invalid", "Missing processingDisabled");
      await context.store.transaction((writer) =>
        writer.putDocument(PAUSE, { processingDisabled: query.flag("processingDisabled") }),
      );
      context.wake();
      return statusOf(context);
    },
  },
];

/** Anyone may ask, so it names no key. */
async function statusOf({ store }: ServerContext): Promise<object> {
  const { processingDisabled = false } =
    (await store.snapshot((reader) => reader.document(PAUSE, "status"))) ?? {};
  return { processingDisabled, color: COLOR, keyName: "", version, server: "dnsform" };
}
