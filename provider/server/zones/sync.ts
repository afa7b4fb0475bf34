import { UserError } from "../../base/problems";
import { directRun } from "../../core/load";
import { loadAfterRecovery } from "../../core/recover";
import { sync } from "../../core/sync";
import { refOf } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { Call } from "../context";
import { type Directory, reading, writing } from "../directory";
import { logCompleteChanges } from "../records/changes";
import { Refusal } from "../refusal";
import { administered } from "./access";
import { newChange, note, ZONE_CHANGES, type ZoneChange } from "./changes";
import { ZONE_NOTES } from "./documents";
import type { ZoneView } from "./view";

/** An admin's sync, at most once in `syncDelay`. */
export async function syncZone(call: Call, id: string): Promise<ZoneChange> {
  const permitted = () => reading(checkSync)(call, id);
  return call.context.store.withZoneLocks([(await permitted()).zone.name], async () =>
    syncLocked(call, await permitted(), (zone) => newChange(call, "Sync", zone)),
  );
}

export async function checkSync(directory: Directory, id: string): Promise<KnownZone> {
  const known = administered(directory, id);
  const { latestSync } = (await directory.store.document(ZONE_NOTES, id)) ?? {};
  const { syncDelay = 0 } = directory.context.policy;
  const seconds = latestSync ? syncDelay - (Date.now() - Date.parse(latestSync)) / 1000 : 0;
  if (seconds <= 0) return known;
  throw new Refusal(
    "forbidden",
    `Zone ${known.zone.name} was recently synced. Cannot complete sync`,
  ).explained({
    message: `the policy allows one sync in ${syncDelay} seconds`,
    fix: `try again in ${Math.ceil(seconds / 60)} min`,
  });
}

export function syncIfKnown(
  call: Call,
  { id, name }: Pick<ZoneView, "id" | "name">,
  changeOf: (zone: ZoneView) => ZoneChange,
): Promise<void> {
  const { store } = call.context;
  return store.withZoneLocks([name], async () => {
    const known = (await store.zones([name])).find((entry) => entry.id === id);
    if (known) await syncLocked(call, known, changeOf);
  });
}

async function syncLocked(
  call: Call,
  known: KnownZone,
  changeOf: (zone: ZoneView) => ZoneChange,
): Promise<ZoneChange> {
  const { context, caller } = call;
  const run = { ...directRun("sync", [refOf(known.zone)]), user: caller.userName };
  const outcome = await loadAfterRecovery(run, context)
    .then(sync)
    .catch((error: unknown) => {
      if (error instanceof UserError) return error;
      throw error;
    });
  const failed = outcome instanceof UserError;
  if (failed) context.log("warn", "a sync failed", { zone: known.zone.name, cause: outcome.message });
  return writing(async (directory) => {
    const now = new Date().toISOString();
    const synced = failed ? {} : { latestSync: now, updated: now };
    const zone = await note(directory, { id: known.id, syncing: false, ...synced });
    const change: ZoneChange = {
      ...changeOf(zone),
      ...(failed && { status: "Failed", systemMessage: outcome.message }),
    };
    await directory.store.putDocument(ZONE_CHANGES, change);
    const found =
      failed || change.changeType === "Create" ? [] : outcome.plan.zones.flatMap(({ changes }) => changes);
    await logCompleteChanges(directory, known, found, "sync");
    return change;
  })(call);
}
