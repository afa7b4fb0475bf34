import { setTimeout as pause } from "node:timers/promises";
import { messageOf } from "../../base/problems";
import type { ServerContext } from "../context";
import { newChange } from "./changes";
import { nextRun } from "./cron";
import { type Schedule, SCHEDULES } from "./documents";
import { syncIfKnown } from "./sync";

const TICK_MS = 1000;
const SYNCS_AT_ONCE = 4;

/** Syncs the zones that have a schedule until `stopped`. The runs that a zone missed become one. */
export async function runSyncSchedules(context: ServerContext, stopped: AbortSignal): Promise<void> {
  const running = new Map<string, Promise<void>>();
  const complain = (error: unknown) =>
    context.log("error", "a scheduled sync failed", { cause: messageOf(error) });
  while (!stopped.aborted) {
    const schedules = await context.store.snapshot((reader) => reader.documents(SCHEDULES)).catch(complain);
    const waiting = (schedules ?? [])
      .map(({ body }) => body)
      .filter((schedule) => isDue(schedule) && !running.has(schedule.zoneId))
      .sort((a, b) => (a.due ?? "").localeCompare(b.due ?? ""));
    for (const { zoneId } of waiting.slice(0, SYNCS_AT_ONCE - running.size))
      running.set(
        zoneId,
        claimAndSync(context, zoneId)
          .catch(complain)
          .finally(() => running.delete(zoneId)),
      );
    await pause(TICK_MS, undefined, { signal: stopped }).catch(() => undefined);
  }
  await Promise.all(running.values());
}

/** Whichever server first moves `due` on has the run. */
async function claimAndSync(context: ServerContext, id: string): Promise<void> {
  const claim = await context.store.transaction(async (writer) => {
    const schedule = await writer.document(SCHEDULES, id);
    if (!schedule || !isDue(schedule)) return undefined;
    const known = (await writer.zones()).find((entry) => entry.id === id);
    const [caller] = await writer.users("name", [schedule.requestor]);
    // A manifest may have abandoned the zone.
    if (!known || !caller) return writer.deleteDocuments(SCHEDULES, { ids: [id] });
    await writer.putDocument(SCHEDULES, { ...schedule, due: nextRun(schedule.expression) });
    return { caller, name: known.zone.name };
  });
  if (!claim) return;
  const { caller, name } = claim;
  const call = { context, caller };
  await syncIfKnown(call, { id, name }, (zone) => newChange(call, "AutomatedSync", zone));
}

function isDue({ due }: Schedule): boolean {
  return due !== undefined && Date.parse(due) <= Date.now();
}
