import { type Problem, problemsOf } from "../../base/problems";
import { isOwnConnection } from "../../model/backend-config";
import type { Change } from "../../model/change";
import { type AclRule, type Group, hasSettings, type Zone, type ZoneRef } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import { type ApiDirectory, notConnected } from "./directory";

/** Why the server would refuse these changes, whose `before` is the server's. */
export async function governanceRefusals(
  changes: readonly GovernanceChange[],
  directory: ApiDirectory,
): Promise<Problem[]> {
  const groups = changes.flatMap((change) => (change.kind === "group" && change.after) || []);
  const refusals: Problem[] = [];
  for (const change of changes) {
    const judged =
      change.kind === "group"
        ? judgeGroup(change, directory)
        : change.kind === "zone"
          ? judgeZone(change, groups, directory)
          : judgeRule(change, directory);
    refusals.push(...[(await judged.catch((error: unknown) => problemsOf(error))) ?? []].flat());
  }
  return refusals;
}

async function judgeGroup({ before, after }: Change<Group>, directory: ApiDirectory) {
  if (after && !after.email) return lacking(`the group ${after.name}`, "an email");
  for (const name of after?.members ?? []) {
    await directory.userId(name);
    const spelt = (await directory.user(name))?.userName;
    const message = `the server knows the user ${name} as ${spelt}`;
    if (spelt !== name) return { code: "UserDoesNotExist", message, fix: "write that" };
  }
  if (!before) return undefined;
  const { memberOf, mayBeStaff } = await directory.caller();
  const allowed =
    mayBeStaff || memberOf.some(({ name, admins }) => name === before.name && admins.length > 0);
  return allowed ? undefined : denied(`change the group ${before.name}`, "ask one of its admins");
}

async function judgeZone({ before, after }: Change<Zone>, groups: readonly Group[], directory: ApiDirectory) {
  const zone = (after ?? before) as Zone;
  if (before && !(await administers(zone, directory)))
    return denied(
      `change the settings of ${zone.name}`,
      "leave out email, adminGroup and shared to only use it",
    );
  if (!after) return undefined;
  if (!hasSettings(after)) throw notConnected(after.name);
  if (!after.email || !after.adminGroup)
    return lacking(`the zone ${after.name}`, "an email and an adminGroup");
  if (!before && isOwnConnection(after.backend)) {
    const message = `${after.name} has a connection of its own, and no key is sent to an endpoint`;
    return { code: "NotWithEndpoint", message, fix: "name one of the server's backends instead" };
  }
  const { id, memberOf, mayBeStaff } = await directory.caller();
  if (mayBeStaff) return undefined;
  if (Boolean(after.shared) !== Boolean(before?.shared))
    return denied(`change whether ${after.name} is shared`, "ask the server's operator");
  const planned = groups.find(({ name }) => name === after.adminGroup);
  const isMember = planned
    ? !id || planned.members.includes((await directory.user(id))?.userName ?? id)
    : memberOf.some(({ name }) => name === after.adminGroup) ||
      !(await directory.groupNamed(after.adminGroup));
  return isMember ? undefined : denied(`hand ${after.name} to ${after.adminGroup}`, "join that group first");
}

async function judgeRule({ zone, after }: Change<AclRule> & { zone: ZoneRef }, directory: ApiDirectory) {
  if (!(await administers(zone, directory)))
    return denied(`change the ACL rules of ${zone.name}`, "ask a member of its admin group");
  if (after?.user) await directory.userId(after.user);
  if (!after || ((after.user ?? after.group) && !after.recordMask?.startsWith("*"))) return undefined;
  if (await directory.api.isDnsform()) return undefined;
  return {
    code: "InvalidAclRule",
    message: `a rule of ${zone.name} is for everyone or has a glob for its mask, and VinylDNS takes neither`,
    fix: "name a group or a user, and write the mask as a regular expression",
  };
}

/** Whoever connects a zone is one of its admins. */
async function administers({ name }: ZoneRef, directory: ApiDirectory): Promise<boolean> {
  return ((await directory.zoneNamed(name))?.accessLevel ?? "Delete") === "Delete";
}

function denied(act: string, fix: string): Problem {
  return { code: "UserIsNotAuthorizedError", message: `these keys may not ${act}`, fix };
}

function lacking(subject: string, needs: string): Problem {
  return {
    code: "MissingKey",
    message: `${subject} needs ${needs} on a VinylDNS server`,
    fix: "add what is missing",
  };
}
