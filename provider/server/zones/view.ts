import type { Name } from "../../dns/name";
import type { KnownZone } from "../../model/known";
import type { ServerReader } from "../../store/server-store";
import { type Directory, userIds } from "../directory";
import { type Connections, viewConnections } from "./connections";
import { SCHEDULES, ZONE_NOTES } from "./documents";
import { type RuleInput, rulesOf } from "./rules";

export { canSeeZone } from "./access";

/** A zone as the API shows it. It holds no key. */
export interface ZoneView extends Connections {
  readonly id: string;
  readonly name: Name;
  readonly email: string;
  readonly status: "Active" | "Syncing" | "Deleted";
  readonly account: "system";
  readonly shared: boolean;
  readonly adminGroupId: string;
  readonly acl: { readonly rules: readonly (RuleInput & { displayName: string })[] };
  readonly recurrenceSchedule?: string;
  readonly scheduleRequestor?: string;
  readonly created?: string;
  readonly updated?: string;
  readonly latestSync?: string;
}

export async function viewZone(
  reader: ServerReader,
  directory: Directory,
  known: KnownZone,
): Promise<ZoneView> {
  const { id, zone } = known;
  const notes = await reader.document(ZONE_NOTES, id);
  const schedule = await reader.document(SCHEDULES, id);
  const rules = rulesOf(directory, known, notes?.rules);
  const idOf = await userIds(
    reader,
    rules.flatMap(({ user }) => user ?? []),
  );
  return {
    id,
    name: zone.name,
    email: zone.email ?? "",
    status: notes?.syncing ? "Syncing" : "Active",
    account: "system",
    shared: zone.shared ?? false,
    adminGroupId: directory.groupNamed(zone.adminGroup)?.id ?? "",
    acl: {
      rules: rules.map(({ user, group, ...rule }) => ({
        ...rule,
        userId: user && idOf(user),
        groupId: directory.groupNamed(group)?.id ?? group,
        everyone: (user ?? group) ? undefined : true,
        displayName: user ?? group ?? "All Users",
      })),
    },
    ...viewConnections(known, notes),
    recurrenceSchedule: schedule?.expression,
    scheduleRequestor: schedule?.requestor,
    created: wholeSeconds(notes?.created),
    updated: wholeSeconds(notes?.updated),
    latestSync: wholeSeconds(notes?.latestSync),
  };
}

function wholeSeconds(iso: string | undefined): string | undefined {
  return iso?.replace(/\.\d+Z$/, "Z");
}
