import { setTimeout as pause } from "node:timers/promises";
import { messageOf } from "../base/problems";
import { UNLOGGED, type UnloggedBatch } from "../core/record";
import { hasSettings, type ZoneRef } from "../model/governance";
import type { GovernanceChange, IntendedSetChange } from "../model/history";
import { zoneOf } from "../planner/plan";
import type { ServerWriter } from "../store/store";
import type { ServerContext } from "./context";
import { Directory, type WritableDirectory } from "./directory";
import { logGroupChange } from "./groups/view";
import { logCompleteChanges } from "./records/changes";
import { logChange, logDeletion, ZONE_CHANGES } from "./zones/changes";
import { viewZone } from "./zones/view";

const POLL_MS = 1000;
const BATCHES_AT_ONCE = 50;

/** Enters in the API's change logs what commands and Pulumi have done in the same store. Never throws. */
export async function catchUp(context: ServerContext): Promise<void> {
  const { store, log } = context;
  try {
    while ((await store.snapshot((reader) => reader.documents(UNLOGGED, { limit: 1 }))).length > 0) {
      await store.transaction(async (writer) => {
        for (const { body } of await writer.documents(UNLOGGED, {
          oldestFirst: true,
          limit: BATCHES_AT_ONCE,
        })) {
          await logBatch(body, context, writer);
          await writer.deleteDocuments(UNLOGGED, { ids: [body.id] });
        }
      });
    }
  } catch (error) {
    log("error", "the change logs cannot be brought up to date", { cause: messageOf(error) });
  }
}

/** An entry shows its zone as it is when the entry is made, so that should be soon. */
export async function keepUp(context: ServerContext, stopped: AbortSignal): Promise<void> {
  while (!stopped.aborted) {
    await catchUp(context);
    await pause(POLL_MS, undefined, { signal: stopped }).catch(() => undefined);
  }
}

async function logBatch({ id, zones, groups }: UnloggedBatch, context: ServerContext, writer: ServerWriter) {
  const batch = await writer.batch(id);
  if (!batch) return;
  const { user: userName, createdAt: time } = batch;
  const [caller = { id: userName, userName, accessKey: "", created: time, locked: false }] =
    await writer.users("name", [userName]);
  const directory = await Directory.read({ context, caller, time }, writer);

  const byZone = new Map(
    zones.map((zone) => [zone, { sets: [] as IntendedSetChange[], governance: [] as GovernanceChange[] }]),
  );
  // A batch that another run has recovered may know its backends by other names.
  const changesIn = ({ name, backend }: ZoneRef) => {
    const views = zones.filter((zone) => zone.name === name);
    const view = views.find((zone) => zone.backend === backend) ?? views[0];
    return view && byZone.get(view);
  };
  for (const change of await writer.changesOf(id)) {
    if (change.status !== "Complete") continue;
    if (change.kind === "recordSet") changesIn(change.zone)?.sets.push(change);
    else if (change.kind !== "group") changesIn(zoneOf(change) as ZoneRef)?.governance.push(change);
    else {
      const { name } = change.after ?? change.before ?? {};
      const entry = groups.find(({ group }) => group.name === name);
      if (entry) await logGroupChange(directory, entry, change);
    }
  }
  for (const [{ id, mirrorOf }, { sets, governance }] of byZone) {
    if (mirrorOf) continue;
    const known = directory.zones.find((entry) => entry.id === id);
    if (known) await logCompleteChanges(directory, known, sets, batch.origin);
    await logZoneChange(directory, id, governance);
  }
}

async function logZoneChange(directory: WritableDirectory, id: string, changes: readonly GovernanceChange[]) {
  const { store, zones, time } = directory;
  if (changes.length === 0) return;
  const settings = changes.find((change) => change.kind === "zone");
  if (!zones.some((known) => known.id === id)) {
    if (!settings?.before || settings.after) return;
    const gone = { id, zone: settings.before, location: { address: "" }, owner: null, declaredBy: [] };
    await logDeletion(directory, await viewZone(directory, gone), gone.zone.adminGroup);
  } else if (
    settings?.before === null &&
    (await store.documents(ZONE_CHANGES, { parent: id, limit: 1 })).length === 0
  ) {
    await logChange(directory, "Create", { id, created: time });
  } else if (
    changes.length > 1 ||
    !settings ||
    [settings.before, settings.after].some((side) => side && hasSettings(side))
  ) {
    // Another owner's merely declaring the zone changes nothing.
    await logChange(directory, "Update", { id, updated: time });
  }
}
