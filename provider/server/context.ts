import { type ServerPolicy, UPSTREAM_POLICY } from "../model/server-policy";
import type { Notifiers } from "../model/notify-config";
import type { User } from "../model/user";
import { openStore } from "../store/open";
import type { Context } from "../core/context";
import type { ServiceOptions } from "../core/service";

/** The service as `serve` runs it: it holds the keys, and acts for users who do not. */
export interface ServerContext extends Context {
  readonly policy: ServerPolicy;
  readonly notify?: Notifiers;
  /** Tells this process's worker that the queue has grown. */
  wake(): void;
  log(level: "info" | "warn" | "error", message: string, fields?: object): void;
}

export async function openContext(
  options: ServiceOptions & Pick<ServerContext, "policy" | "notify" | "wake" | "log">,
): Promise<ServerContext> {
  return {
    ...options,
    policy: { ...UPSTREAM_POLICY, ...options.policy },
    store: await openStore(options.store),
  };
}

/** One signed request. */
export interface Call {
  readonly context: ServerContext;
  readonly caller: User;
}
