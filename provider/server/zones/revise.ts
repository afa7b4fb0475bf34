import { unlessInvalid } from "../../base/problems";
import { chooseBackend } from "../../model/backend-config";
import { settingsOf } from "../../model/governance";
import { sameFields } from "../../planner/governance";
import { connectDenial } from "../../planner/rules/governance-rights";
import type { ZoneInput } from "../../vinyldns/schemas";
import type { Call } from "../context";
import { denialOf } from "../denial";
import { type Directory, reading } from "../directory";
import { describeOwner, ownerNotice } from "../owner-notice";
import type { Explanation } from "../refusal";
import { administered, visible } from "./access";
import type { Connections } from "./connections";
import { checkAbandon } from "./edit";
import { reach } from "./reach";
import { moves, saveZone } from "./save";
import { checkMaySchedule, checkMayShare, checkSettings, type Settings } from "./settings";
import { setupOfSettings, setupOfView } from "./setup";
import { viewZone } from "./view";

/** What is left out stays as it is, so two admins who change different settings lose nothing. */
export interface ZoneRevision extends Partial<Pick<ZoneInput, "name" | "email" | "adminGroupId" | "shared">> {
  readonly route?: Connections;
  /** Empty for none. */
  readonly schedule?: string;
}

/** Connects a zone, or changes some settings of the one with this id. */
export function reviseZone(call: Call, revision: ZoneRevision, id?: string) {
  return saveZone(call, (directory) => revised(directory, revision, id), id);
}

/** Makes every check of `reviseZone`, that of a new connection too, and stores nothing. */
export async function previewZone(call: Call, revision: ZoneRevision, id?: string) {
  const { settings, before } = await reading(async (directory) => {
    const settings = await checkSettings(directory, await revised(directory, revision, id), id);
    return {
      settings,
      before: settings.old && setupOfView(directory, await viewZone(directory, settings.old)),
    };
  })(call);
  const { zone, route } = settings;
  if (moves(settings)) await reach(call.context, zone.name, route);
  const after = setupOfSettings(settings);
  return { name: zone.name, before, after, moves: moves(settings), warnings: warningsOf(settings) };
}

/** A zone's settings, who declares them, and why the caller may not do what even some admins may not. */
export const getZoneSetup = reading(async (directory, id: string) => {
  const known = visible(directory, directory.zone(id));
  const view = await viewZone(directory, known);
  return {
    ...setupOfView(directory, view),
    adminGroupId: view.adminGroupId,
    declared: ownerNotice(known.owner, "the zone's address, admin group and sharing"),
    abandonWarnings: [...new Set(known.declaredBy.filter(Boolean).map(describeOwner))].map((owner) => ({
      message: `${owner} declares this zone, and will connect it again`,
      fix: "remove it there first",
    })),
    abandonDenial: await denialOf(() => checkAbandon(directory, administered(directory, id))),
  };
});

/** What a zone's form can offer the caller. */
export const getZoneChoices = reading(async (directory) => {
  const { context, authority, caller } = directory;
  const { backends, policy } = context;
  const connect: Explanation | undefined = connectDenial(undefined, policy, authority);
  return {
    backends: [...backends.keys()],
    defaultBackend: unlessInvalid(() => chooseBackend(undefined, context)),
    /** Those that a zone may reach with a key of its own, besides the backends' servers. */
    servers: connect ? [] : (policy.allowedServers ?? []),
    mayChooseAnyGroup: caller.role === "super",
    denials: {
      connect,
      share: await denialOf(() => checkMayShare(directory)),
      schedule: await denialOf(() => checkMaySchedule(caller)),
    },
  };
});

async function revised(directory: Directory, revision: ZoneRevision, id?: string): Promise<ZoneInput> {
  const known = id === undefined ? undefined : administered(directory, id);
  const old = known && (await viewZone(directory, known));
  // A connection that cannot be opened stays, so long as no route is given.
  const route: Connections = revision.route ?? (known?.connectionProblem ? undefined : old) ?? {};
  const { backendId, connection, transferConnection } = route;
  return {
    name: revision.name ?? old?.name ?? "",
    email: revision.email ?? old?.email ?? "",
    adminGroupId: revision.adminGroupId ?? old?.adminGroupId ?? "",
    shared: revision.shared ?? old?.shared ?? false,
    acl: { rules: [...(old?.acl.rules ?? [])] },
    ...{ backendId, connection, transferConnection },
    recurrenceSchedule: (revision.schedule ?? old?.recurrenceSchedule) || undefined,
  };
}

function warningsOf(settings: Settings): Explanation[] {
  const { old, zone, schedule } = settings;
  const warn = (applies: unknown, code: string, message: string) => (applies ? { code, message } : undefined);
  const changed = old && !sameFields(settingsOf(old.zone), settingsOf(zone));
  return [
    changed ? ownerNotice(old.owner, "these settings") : undefined,
    warn(
      old && moves(settings) && old.declaredBy.some(Boolean),
      "Declared",
      "a manifest or a stack declares this zone, and will go on writing to the server that it names",
    ),
    warn(
      old?.zone.adminGroup && old.zone.adminGroup !== zone.adminGroup,
      "AdminsChange",
      `the members of ${old?.zone.adminGroup} will no longer administer the zone`,
    ),
    warn(
      zone.shared && !old?.zone.shared,
      "Shared",
      "every user will see the zone, and may change or delete its common record sets that have no owner group",
    ),
    warn(
      old?.zone.shared && !zone.shared,
      "Private",
      "the owner groups of its record sets will lose their access, unless a rule gives it",
    ),
    warn(schedule && !schedule.due, "NeverDue", "the schedule has no run left"),
  ].filter((warning) => warning !== undefined);
}
