import { nameSome } from "../../base/name-some";
import { ROOT } from "../../dns/name";
import { declareGroup, type Group } from "../../model/governance";
import type { GroupWithId } from "../../model/known";
import type { Call } from "../context";
import { type Directory, reading } from "../directory";
import { checkEmail } from "../emails";
import { authorise, govern } from "../govern";
import { unknownUsers } from "../identity/find-users";
import { ownerNotice } from "../owner-notice";
import { type Explanation, Refusal } from "../refusal";
import { editable } from "./access";
import { checkName, checkRename, refuseRival } from "./checks";
import { storeGroup } from "./edit";
import { checkLeave } from "./leave";
import { existingGroup } from "./view";

/** What is left out stays as it is, so two managers who make different changes lose nothing. */
export interface GroupRevision {
  readonly name?: string;
  readonly email?: string;
  readonly description?: string;
  /** What each of these users is to be, by user name. */
  readonly people?: readonly { readonly userName: string; readonly as: "admin" | "member" | "none" }[];
}

/** Creates a group with the caller as its admin, or changes the one with this id. */
export function reviseGroup(call: Call, revision: GroupRevision, id?: string) {
  return govern(call, [ROOT], async (directory) => {
    const { old, after } = await revised(directory, revision, id);
    return storeGroup(directory, { before: old?.group ?? null, after }, old);
  });
}

/** Makes every check of `reviseGroup`, and stores nothing. */
export const previewGroup = reading(async (directory, revision: GroupRevision, id?: string) => {
  const { old, after } = await revised(directory, revision, id);
  return { before: old?.group, after, warnings: old ? warningsOf(directory, old, after) : [] };
});

async function revised(directory: Directory, revision: GroupRevision, id?: string) {
  const { userName } = directory.caller;
  if (id !== undefined && isLeaving(revision, userName)) {
    const old = existingGroup(directory, id);
    checkLeave(directory, old.group);
    return { old, after: withPeople(old.group, revision) };
  }
  const old = id === undefined ? undefined : await editable(directory, id);
  const base = old?.group ?? { name: "", members: [userName], admins: [userName] };
  const { name = base.name, email = base.email, description = base.description } = revision;
  checkName(name);
  refuseRival(directory, name, old);
  // A manifest's group may have no address.
  if (!old || email !== base.email) checkEmail(email ?? "", directory.context.policy);
  if (old) await checkRename(directory, old.group, name);

  const after = withPeople({ ...base, name, email, description: description || undefined }, revision);
  if (after.admins.length === 0)
    throw new Refusal("invalid", "a group needs a manager; make another member one first");
  const newcomers = after.members.filter((member) => !base.members.includes(member));
  const users = await directory.store.users("name", newcomers);
  const unknown = newcomers.filter((member) => !users.some((user) => user.userName === member));
  if (unknown.length > 0) throw unknownUsers(unknown);
  await authorise(directory, { kind: "group", before: old?.group ?? null, after });
  return { old, after };
}

function isLeaving({ people = [], ...details }: GroupRevision, caller: string): boolean {
  return (
    Object.values(details).every((value) => value === undefined) &&
    people.length > 0 &&
    people.every(({ userName, as }) => userName === caller && as === "none")
  );
}

function withPeople({ name, ...group }: Group, { people = [] }: GroupRevision): Group {
  const others = (names: readonly string[]) =>
    names.filter((other) => !people.some(({ userName }) => userName === other));
  const named = (role: string) => people.filter(({ as }) => as === role).map(({ userName }) => userName);
  return declareGroup(name, {
    ...group,
    members: [...others(group.members), ...named("member")],
    admins: [...others(group.admins), ...named("admin")],
  });
}

function warningsOf(
  { caller, zones }: Directory,
  { group, owner }: GroupWithId,
  after: Group,
): Explanation[] {
  const warnings = [ownerNotice(owner, "this group") ?? []].flat();
  const warn = (code: string, message: string) => warnings.push({ code, message });
  const administered = zones.filter(({ zone }) => zone.adminGroup === group.name);
  const names = nameSome(administered, 3, ({ zone }) => zone.name);
  const loses = (list: "members" | "admins") =>
    group[list].includes(caller.userName) && !after[list].includes(caller.userName);
  if (names && after.members.some((member) => !group.members.includes(member)))
    warn("ZoneAdmins", `every member may change all records and settings of ${names}`);
  if (loses("members"))
    warn(
      "Leaving",
      `you will lose the group's rights${names && `, such as those to ${names}`}. Only a manager can add you again`,
    );
  else if (loses("admins")) warn("SteppingDown", "you will no longer be able to change the group");
  return warnings;
}
