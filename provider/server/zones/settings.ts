import { UserError } from "../../base/problems";
import { parseName, ROOT } from "../../dns/name";
import { type AclRule, type Zone, zoneKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { User } from "../../model/user";
import { connectDenial } from "../../planner/rules/governance-rights";
import type { ZoneInput } from "../../vinyldns/schemas";
import { groupContact } from "../contacts";
import type { Directory } from "../directory";
import { checkEmail } from "../emails";
import { authorise } from "../govern";
import { notAuthorized, Refusal } from "../refusal";
import { administered, askAdmins, notAnAdmin } from "./access";
import { chooseRoute, type ZoneRoute } from "./connections";
import { nextRun } from "./cron";
import { type Schedule, SCHEDULES } from "./documents";
import { refuseWithMirrors } from "./mirrors";
import { currentRules, readRules } from "./rules";

const STAFF_SHARE = {
  message: "only support and super users decide whether a zone is shared",
  fix: "ask one of them",
};

export interface Settings {
  readonly old?: KnownZone;
  readonly zone: Zone;
  readonly route: ZoneRoute;
  readonly rules: readonly AclRule[];
  readonly schedule?: Omit<Schedule, "zoneId">;
}

/** Checks all that needs no network, for a new zone or for the one with this id. */
export async function checkSettings(directory: Directory, input: ZoneInput, id?: string): Promise<Settings> {
  const { context, store } = directory;
  const old = id === undefined ? undefined : administered(directory, id);
  const name = parseName(input.name.trim());
  if (old && old.zone.name !== name)
    throw new Refusal("invalid", "A zone's name cannot change; connect the other zone instead");
  if (input.email !== old?.zone.email) checkEmail(input.email, context.policy);

  const adminGroup = directory.groupName(input.adminGroupId);
  const settings = { name, email: input.email, adminGroup, shared: input.shared || undefined };
  // Rights are those of the view as it stands, whatever backend it moves to.
  const after = { ...settings, backend: old?.zone.backend ?? "" };
  await authorise(
    directory,
    { kind: "zone", before: old?.zone ?? null, after },
    {
      zoneAdmin: new Refusal("forbidden", notAnAdmin(directory, name)).explained({
        message: "you can only give a zone to a group that you are in",
        ask: groupContact(directory, adminGroup),
      }),
      staff: new Refusal(
        "forbidden",
        old
          ? `Not authorized to update zone shared status from ${!input.shared} to ${input.shared}.`
          : "Not authorized to create shared zones.",
      ).explained(STAFF_SHARE),
    },
  );
  const rival = directory.zones.find(({ zone }) => zone.name === name);
  if (rival && !old) {
    const contact = rival.zone.email ?? "the operator";
    throw new Refusal(
      "conflict",
      `Zone with name ${name} already exists. Ask ${contact} for access to it.`,
    ).explained({
      message: "this zone is connected already",
      ...askAdmins(directory, rival.zone),
    });
  }
  const route = chooseRoute(context, name, input, old);
  if (!adminGroup)
    throw new Refusal("invalid", `Admin group with ID ${input.adminGroupId} does not exist`).explained({
      message: "the zone needs an admin group",
      fix: "choose one of yours",
    });
  const zone = { ...settings, backend: route.backend };
  if (old && route.backend !== old.zone.backend) refuseWithMirrors(directory, old, "moved");
  const denial =
    route.backend !== old?.zone.backend && connectDenial(name, context.policy, directory.authority);
  if (denial) throw new UserError(denial);
  if (
    [...directory.zones, ...directory.mirrorViews].some(
      (other) => other.id !== id && zoneKey(other.zone) === zoneKey(zone),
    )
  )
    throw new Refusal("conflict", `Another view of ${name} is already on the backend ${route.backend}`);

  const current = old ? await currentRules(directory, old) : [];
  const rules = await readRules(directory, input.acl.rules, current);
  const schedule = scheduleOf(directory, input, old && (await store.document(SCHEDULES, old.id)));
  return { old, zone, route, rules, schedule };
}

function scheduleOf(
  { caller }: Directory,
  { recurrenceSchedule: expression }: ZoneInput,
  old?: Schedule,
): Settings["schedule"] {
  if (expression === undefined) return undefined;
  if (expression === old?.expression) return old;
  checkMaySchedule(caller);
  return { expression, requestor: caller.userName, due: nextRun(expression) };
}

export function checkMaySchedule({ role, userName }: User): void {
  if (role) return;
  throw new Refusal(
    "forbidden",
    `User '${userName}' is not authorized to schedule zone sync in this zone.`,
  ).explained({ message: "only support and super users set a sync schedule", fix: "ask one of them" });
}

/** Tries the rights to a new shared zone, which no admin group can stand in the way of. */
export function checkMayShare(directory: Directory): Promise<void> {
  const after = { name: ROOT, backend: "", shared: true };
  const staff = notAuthorized().explained(STAFF_SHARE);
  return authorise(directory, { kind: "zone", before: null, after }, { staff });
}
