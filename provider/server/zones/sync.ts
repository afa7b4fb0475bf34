import { UserError } from "../../base/problems";
import type { KnownZone } from "../../model/known";
import { loadAfterRecovery } from "../../core/recover";
import { directRun } from "../../core/load";
import { sync } from "../../core/sync";
import { Directory } from "../directory";
import type { Call } from "../context";
import { Refusal } from "../refusal";
import { administered } from "./access";
import { newChange, note, ZONE_CHANGES, type ZoneChange } from "./changes";
import { ZONE_NOTES } from "./documents";
import { logOutsideChanges } from "./outside-changes";
import type { ZoneView } from "./view";

/** An admin's sync, at most once in `syncDelay`. */
export async function syncZone(call: Call, id: string): Promise<ZoneChange> {
  const { store, policy } = call.context;
  const permitted = () =>
    store.snapshot(async (reader) => {
      const known = administered(await Directory.read(reader, call.caller), id);
      const { latestSync } = (await reader.document(ZONE_NOTES, id)) ?? {};
      if (latestSync && Date.now() - Date.parse(latestSync) < (policy.syncDelay ?? 0) * 1000)
        throw new Refusal("forbidden", `Zone ${known.zone.name} was recently synced. Cannot complete sync`);
      return known;
    });
  return store.withZoneLocks([(await permitted()).zone.name], async () =>
    syncLocked(call, await permitted(), (zone) => newChange(call.caller, "Sync", zone)),
  );
}

/** Reads a zone that has just been connected or moved. A failure is told in the change that did so. */
export function fillCopy(call: Call, change: ZoneChange): Promise<void> {
  return syncIfKnown(call, change.zone, (zone) => ({ ...change, zone }));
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
  { context, caller }: Call,
  known: KnownZone,
  changeOf: (zone: ZoneView) => ZoneChange,
): Promise<ZoneChange> {
  const {
    id,
    zone: { name, backend },
  } = known;
  const run = { ...directRun("sync", [{ name, backend }]), user: caller.userName };
  const outcome = await loadAfterRecovery(run, context)
    .then(sync)
    .catch((error: unknown) => {
      if (error instanceof UserError) return error;
      throw error;
    });
  const failed = outcome instanceof UserError;
  if (failed) context.log("warn", "a sync failed", { zone: name, cause: outcome.message });
  return context.store.transaction(async (writer) => {
    const now = new Date().toISOString();
    const zone = await note(writer, caller, {
      id,
      syncing: false,
      ...(!failed && { latestSync: now, updated: now }),
    });
    const change: ZoneChange = {
      ...changeOf(zone),
      ...(failed && { status: "Failed", systemMessage: outcome.message }),
    };
    await writer.putDocument(ZONE_CHANGES, change);
    if (!failed && change.changeType !== "Create")
      await logOutsideChanges(
        writer,
        caller,
        known,
        outcome.plan.zones.flatMap(({ changes }) => changes),
      );
    return change;
  });
}
