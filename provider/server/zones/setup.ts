import type { Directory } from "../directory";
import { type Connections, viewConnections } from "./connections";
import type { Settings } from "./settings";
import type { ZoneView } from "./view";

/** A zone's settings as people read them, with the admin group by name. It holds no key. */
export interface ZoneSetup extends Connections {
  readonly email: string;
  readonly adminGroup?: string;
  readonly shared: boolean;
  readonly schedule?: string;
}

export function setupOfView(directory: Directory, view: ZoneView): ZoneSetup {
  const { email, shared, adminGroupId, connection, transferConnection, recurrenceSchedule: schedule } = view;
  const adminGroup = adminGroupId ? (directory.groupName(adminGroupId) ?? "(a deleted group)") : undefined;
  // A connection overrides the backend that was given beside it.
  const backendId = connection ? undefined : view.backendId;
  return { email, adminGroup, shared, backendId, connection, transferConnection, schedule };
}

export function setupOfSettings({ zone, route, schedule }: Settings): ZoneSetup {
  const { email = "", adminGroup, shared = false } = zone;
  const connections = viewConnections({ zone, connection: route.connection }, undefined);
  return { email, adminGroup, shared, ...connections, schedule: schedule?.expression };
}
