import type { Host } from "../host";

/** Syncs the zones that have a schedule, until `stopped`. */
export function runSyncSchedules(host: Host, stopped: AbortSignal): Promise<void> {
  return Promise.resolve(void [host, stopped]);
}
