import { createHash } from "node:crypto";
import { habitsOf } from "../../../backends/rfc2136/habits";
import { mapAll } from "../../../base/concurrency";
import { problemsOf } from "../../../base/problems";
import { type Channel, notify } from "../../../core/notify";
import type { Run, Service } from "../../../core/service";
import { serialOf } from "../../../dns/types/soa";
import type { DeclaredRecords } from "../../../model/declarations";
import { byZone, zoneKey } from "../../../model/governance";
import type { WatchedZone } from "../../../model/watch";
import { followedPtrs } from "../../../planner/expand/followed-ptrs";
import { changesRecords, driftOf, type Plan } from "../../../planner/plan";
import type { Manifest } from "../../../project/load";
import { nameServerFor } from "../../../project/name-server";
import { problemLines } from "../formats/problems";
import { NO_COLORS } from "../formats/report";
import { zonesIn } from "../formats/view";
import { failureNotice, noticeOf, outcomeLines } from "../notices";
import type { Format } from "../options";
import { showPlan } from "../show";
import type { Terminal } from "../terminal";
import type { Zones } from "./claim";
import type { WatchMetrics } from "./metrics";

const CHANNELS: readonly Channel[] = ["email", "webhook"];
const QUERIES_AT_ONCE = 8;

export interface WatchRound {
  readonly service: Service;
  readonly run: Run;
  readonly manifest: Manifest;
  readonly terminal: Terminal;
  readonly metrics: WatchMetrics;
  readonly options: { readonly repair?: boolean; readonly fullEvery: number; readonly format: Format };
}

/** One drift run: reads the zones that may have changed, repairs them if asked to, and tells of what is new. */
export async function runRound(round: WatchRound, before: Zones): Promise<Zones> {
  const { service, terminal, options, metrics } = round;
  const run = withReverseZones(round.run);
  const only = run.onlyZones?.map(zoneKey);
  const watched = run.declared.records.filter(({ zone }) => only?.includes(zoneKey(zone)) ?? true);
  // The serial is read first, so that a change during the full read shows in the next run.
  const versions = await mapAll(watched, QUERIES_AT_ONCE, (records) => versionOf(records, round));
  const zones: Record<string, WatchedZone> = {};
  const due = watched.filter(({ zone }, index) => {
    const [last, version] = [before[zoneKey(zone)], versions[index]];
    const settled =
      last && !last.failed && !(options.repair && last.drifted > 0) && untold(last, round).length === 0;
    const unchanged =
      settled && version && last.version === version && Date.now() - last.readAt < options.fullEvery * 1000;
    zones[zoneKey(zone)] = unchanged ? last : { version, readAt: Date.now(), drifted: 0, told: last?.told };
    return !unchanged;
  });
  metrics.reads.inc({ kind: "serial" }, watched.length - due.length);
  metrics.reads.inc({ kind: "full" }, due.length);
  if (due.length === 0) return zones;

  const update = (key: string, fields: Partial<WatchedZone>) =>
    (zones[key] = { ...(zones[key] as WatchedZone), ...fields });
  const scope = { onlyZones: due.map(({ zone }) => zone), followsPtrs: false };
  const whole = await service.plan({ ...run, ...scope, keepGoing: true });
  const plan = driftOf(whole);
  const { failures = [] } = plan;
  for (const { zone, changes } of plan.zones) {
    // A hidden change's data are blank, which is the same each time.
    const finding = digestOf(changes.map(({ name, type, before, after }) => [name, type, before, after]));
    update(zoneKey(zone), changes.length > 0 ? { drifted: changes.length, finding } : { told: undefined });
  }
  for (const { zone, code } of failures) update(zoneKey(zone), { failed: true, finding: code });
  if (changesRecords(plan)) await showPlan(plan, "drift", options.format, terminal);
  await terminal.err.report("error", failures);

  const repaired = options.repair && changesRecords(plan) ? await repair(whole, round) : undefined;
  const outcome = repaired ? (repaired.done ? " (repaired)" : " (not repaired)") : "";
  for (const channel of CHANNELS) {
    const isNews = (key: string) => untold(zones[key] as WatchedZone, round).includes(channel);
    const news = {
      ...plan,
      failures: undefined,
      zones: plan.zones.filter(({ zone }) => isNews(zoneKey(zone))),
    };
    const errors = failures.filter(({ zone }) => isNews(zoneKey(zone)));
    const unchecked = [...new Set(errors.map(({ zone }) => zone.name))].slice(0, 3).join(", ");
    const title = `Drift in ${zonesIn(news)}${outcome}`;
    const drift = noticeOf("drift", title, repaired?.lines ?? [], news, "drift", {
      repaired: !!repaired?.done,
    });
    const notices = [
      { items: news.zones, notice: drift },
      { items: errors, notice: failureNotice(`Not checked: ${unchecked}`, errors, { errors }) },
    ];
    for (const { items, notice } of notices) {
      if (items.length === 0 || !round.manifest.notify) continue;
      const problems = await notify(notice, round.manifest.notify, [channel]);
      metrics.notifications.inc({ channel, result: problems.length > 0 ? "failed" : "sent" });
      await terminal.err.report("warning", problems);
      for (const key of problems.length > 0 ? [] : items.map(({ zone }) => zoneKey(zone))) {
        update(key, { told: { ...zones[key]?.told, [channel]: zones[key]?.finding } });
      }
    }
  }
  for (const { zone } of repaired?.done ? plan.zones : [])
    update(zoneKey(zone), { drifted: 0, finding: undefined, told: undefined });
  return zones;
}

/** Adds to a run on some zones those that hold their PTRs, so that each is watched by its own serial. */
function withReverseZones(run: Run): Run {
  const { declared, previous, onlyZones } = run;
  if (!onlyZones) return run;
  const followed = followedPtrs(declared.records, previous?.records ?? [], new Set(onlyZones.map(zoneKey)));
  const limited = byZone(followed);
  return {
    ...run,
    declared: {
      ...declared,
      records: declared.records.map((list) => limited.get(zoneKey(list.zone)) ?? list),
    },
    onlyZones: [...onlyZones, ...followed.map(({ zone }) => zone)],
  };
}

/** A repair has every guard of an apply, and nobody to consent. */
async function repair(
  plan: Plan,
  { service, run, terminal, metrics }: WatchRound,
): Promise<{ done: boolean; lines: string[] }> {
  const zones = plan.zones.filter(({ changes }) => changes.length > 0);
  const records = { ...plan, zones, governance: [], failures: undefined };
  const owner = { kind: "direct", origin: "apply", id: run.owner.id } as const;
  const result = await service
    .apply(records, { ...run, owner, onlyZones: zones.map(({ zone }) => zone), comment: "Repair drift" })
    .then(
      (report) => ({ done: report.status === "Complete", lines: outcomeLines(records, report) }),
      (error: unknown) => ({
        done: false,
        lines: ["It was not repaired:", ...problemLines("error", problemsOf(error), NO_COLORS)],
      }),
    );
  metrics.repairs.inc({ result: result.done ? "done" : "failed" });
  await terminal.err.print(result.lines);
  return result;
}

function untold({ finding, told }: WatchedZone, { manifest }: WatchRound): Channel[] {
  return CHANNELS.filter(
    (channel) => manifest.notify?.[channel] && finding !== undefined && told?.[channel] !== finding,
  );
}

/** Only a server that takes updates moves its serial with every change, and not each of those. */
async function versionOf(
  { zone, manage, sets, ignoreRules }: DeclaredRecords,
  { service, manifest }: WatchRound,
): Promise<string | undefined> {
  const server = nameServerFor(zone, manifest);
  if (!server || !habitsOf(server).serialTellsChanges) return undefined;
  const soa = { name: zone.name, type: "SOA" };
  try {
    const serial = (await service.readRecords(zone, [soa])).get(soa)?.rdata.map(serialOf);
    return serial && digestOf([[serial, manage, ignoreRules, await service.locate(zone)], ...sets]);
  } catch (error) {
    // The full read reports it.
    return void problemsOf(error);
  }
}

function digestOf(items: Iterable<unknown>): string {
  const hash = createHash("sha256");
  for (const item of items) hash.update(JSON.stringify(item));
  return hash.digest("base64url");
}
