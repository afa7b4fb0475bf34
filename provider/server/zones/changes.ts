import { randomUUID } from "node:crypto";
import type { User } from "../../model/user";
import type { Collection, ServerWriter } from "../../store/server-store";
import { Directory } from "../directory";
import { ZONE_NOTES, type ZoneNotes } from "./documents";
import { viewZone, type ZoneView } from "./view";

export interface ZoneChange {
  readonly id: string;
  readonly zone: ZoneView;
  readonly userId: string;
  readonly changeType: "Create" | "Update" | "Delete" | "Sync" | "AutomatedSync";
  readonly status: "Synced" | "Failed";
  readonly created: string;
  readonly systemMessage?: string;
}

export const ZONE_CHANGES: Collection<ZoneChange> = {
  kind: "zoneChange",
  keysOf: ({ id, zone }) => ({ id, parent: zone.id }),
};

/** All that is kept of an abandoned zone, beside the history. */
export const DELETED_ZONES: Collection<{ zoneChange: ZoneChange; adminGroupName: string; userName: string }> =
  {
    kind: "deletedZone",
    keysOf: ({ zoneChange }) => ({ id: zoneChange.zone.id }),
  };

export function newChange(caller: User, changeType: ZoneChange["changeType"], zone: ZoneView): ZoneChange {
  return {
    id: randomUUID(),
    zone,
    userId: caller.id,
    changeType,
    status: "Synced",
    created: new Date().toISOString(),
  };
}

/** Amends a zone's notes, and shows the zone as this transaction has left it. */
export async function note(writer: ServerWriter, caller: User, notes: ZoneNotes): Promise<ZoneView> {
  await writer.putDocument(ZONE_NOTES, { ...(await writer.document(ZONE_NOTES, notes.id)), ...notes });
  const directory = await Directory.read(writer, caller);
  return viewZone(writer, directory, directory.zone(notes.id));
}

export async function logChange(
  writer: ServerWriter,
  caller: User,
  changeType: ZoneChange["changeType"],
  notes: ZoneNotes,
): Promise<ZoneChange> {
  const change = newChange(caller, changeType, await note(writer, caller, notes));
  await writer.putDocument(ZONE_CHANGES, change);
  return change;
}
