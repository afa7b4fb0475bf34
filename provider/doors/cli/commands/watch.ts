import { setTimeout as pause } from "node:timers/promises";
import { problemsOf } from "../../../base/problems";
import { notify } from "../../../core/notify";
import type { ServerAddress } from "../../../dns/server-address";
import type { Notifiers } from "../../../model/notify-config";
import { failureNotice } from "../notices";
import { EXIT, type ExitStatus, type RunOptions } from "../options";
import { counted } from "../printable";
import { withProject } from "../project";
import { untilStopped } from "../signals";
import type { Terminal } from "../terminal";
import { withClaim } from "../watch/claim";
import { WatchMetrics } from "../watch/metrics";
import { runRound } from "../watch/round";
import { every, onCron } from "../watch/schedule";

const LONGEST_PAUSE_MS = 60_000;

/** Times are in seconds. */
interface WatchOptions extends RunOptions {
  readonly interval: number;
  readonly cron?: string;
  readonly repair?: boolean;
  readonly fullEvery: number;
  readonly lease: number;
  readonly metrics?: ServerAddress;
}

/** What is needed to tell of a manifest or a store that has broken. */
interface Memory {
  notify?: Notifiers;
  told?: string;
}

export async function watch(options: WatchOptions, terminal: Terminal): Promise<ExitStatus> {
  const schedule = options.cron === undefined ? every(options.interval) : onCron(options.cron);
  // A manifest that is wrong from the start ends the command. One that goes wrong later may be mended.
  const memory: Memory = await withProject(options, terminal, (_, __, { notify }) =>
    Promise.resolve({ notify }),
  );
  const metrics = new WatchMetrics();
  const server = options.metrics && (await metrics.listen(options.metrics));
  await untilStopped(async (stopped) => {
    for (let due = schedule.first ?? schedule.after(Date.now()); !stopped.aborted;) {
      if (due > Date.now()) {
        await pause(Math.min(due - Date.now(), LONGEST_PAUSE_MS), undefined, { signal: stopped }).catch(
          () => undefined,
        );
      } else {
        await attempt(due, options, terminal, metrics, memory);
        due = schedule.after(Date.now());
      }
    }
  }).finally(() => server?.close().closeAllConnections());
  return EXIT.fine;
}

/** The manifest is read afresh each time, so that a checkout can be updated under it. */
async function attempt(
  due: number,
  options: WatchOptions,
  terminal: Terminal,
  metrics: WatchMetrics,
  memory: Memory,
): Promise<void> {
  const { err } = terminal;
  const started = Date.now();
  try {
    const { ran, zones } = await withProject(options, terminal, (service, run, manifest) => {
      memory.notify = manifest.notify;
      const owner = [run.owner.id, ...(options.zone ?? [])].join(" ");
      // The serial in a server's copy need not follow the changes made through it.
      const fullEvery = manifest.anyBackend ? 0 : options.fullEvery;
      const round = { service, run, manifest, terminal, metrics, options: { ...options, fullEvery } };
      return withClaim(service, { owner, due, leaseMs: options.lease * 1000 }, (before) =>
        runRound(round, before),
      );
    });
    memory.told = undefined;
    metrics.observe(zones);
    metrics.runs.inc({ result: ran ? "done" : "skipped" });
    if (!ran) return;
    metrics.duration.set((Date.now() - started) / 1000);
    const all = Object.values(zones);
    const counts = `${all.filter(({ drifted }) => drifted > 0).length} left drifted, ${all.filter(({ failed }) => failed).length} failed`;
    await err.print([`${new Date(started).toISOString()} checked ${counted(all.length, "zone")}: ${counts}`]);
  } catch (error) {
    metrics.runs.inc({ result: "failed" });
    await err.report("error", problemsOf(error));
    const notice = failureNotice("Drift is not being checked", problemsOf(error));
    if (!memory.notify || memory.told === notice.text) return;
    const failures = await notify(notice, memory.notify);
    if (failures.length === 0) memory.told = notice.text;
    await err.report("warning", failures);
  }
}
