import { type HostingPolicy, UPSTREAM_POLICY } from "../model/server-policy";
import type { Notifiers } from "../model/notify-config";
import type { User } from "../model/user";
import { openStore } from "../store/open";
import type { Context } from "../core/context";
import type { ServiceOptions } from "../core/service";

/** The service as `serve` runs it: it holds the keys, and acts for users who do not. */
export interface Host extends Context {
  readonly policy: HostingPolicy;
  readonly notify?: Notifiers;
  /** Tells this process's worker that the queue has grown. */
  wake(): void;
  log(level: "info" | "warn" | "error", message: string, fields?: object): void;
}

export async function openHost(
  options: ServiceOptions & Pick<Host, "policy" | "notify" | "wake" | "log">,
): Promise<Host> {
  return {
    ...options,
    policy: { ...UPSTREAM_POLICY, ...options.policy },
    store: await openStore(options.store),
  };
}

/** One signed request. */
export interface Call {
  readonly host: Host;
  readonly caller: User;
}
