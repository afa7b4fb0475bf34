import { ROOT } from "../../dns/name";
import type { Change } from "../../model/change";
import { declareGroup, type Group } from "../../model/governance";
import type { GroupWithId } from "../../model/known";
import type { Call } from "../context";
import type { Directory, WritableDirectory } from "../directory";
import { checkEmail } from "../emails";
import { authorise, commit, govern } from "../govern";
import { Refusal } from "../refusal";
import { editable } from "./access";
import { checkDelete, checkName, checkRename, refuseRival } from "./checks";
import { type GroupRequest, type GroupView, logGroupChange } from "./view";

/** Its creator is always one of its admins. */
export function createGroup(call: Call, input: GroupRequest): Promise<GroupView> {
  return govern(call, [ROOT], async (directory) => {
    const after = await checked(directory, { ...input, admins: [...input.admins, call.caller.id] });
    return save(directory, { before: null, after });
  });
}

export function updateGroup(call: Call, id: string, input: GroupRequest): Promise<GroupView> {
  return govern(call, [ROOT], async (directory) => {
    const old = await editable(directory, id);
    const after = await checked(directory, input, old);
    await checkRename(directory, old.group, after.name);
    return save(directory, { before: old.group, after }, old);
  });
}

export function deleteGroup(call: Call, id: string): Promise<GroupView> {
  return govern(call, [ROOT], async (directory) => {
    const old = await editable(directory, id);
    await checkDelete(directory, old.group);
    return save(directory, { before: old.group, after: null }, old);
  });
}

async function save(
  directory: WritableDirectory,
  sides: Change<Group>,
  old?: GroupWithId,
): Promise<GroupView> {
  await authorise(directory, { kind: "group", ...sides });
  return storeGroup(directory, sides, old);
}

/** For a change that has been authorised. */
export async function storeGroup(
  directory: WritableDirectory,
  sides: Change<Group>,
  old?: GroupWithId,
): Promise<GroupView> {
  await commit(directory, [{ kind: "group", ...sides }]);
  const entry =
    old ?? (await directory.store.groupsWithIds()).find(({ group }) => group.name === sides.after?.name);
  return logGroupChange(directory, entry as GroupWithId, sides);
}

async function checked(directory: Directory, input: GroupRequest, old?: GroupWithId): Promise<Group> {
  const { name, email, description } = input;
  if (name.trim() === "" || email.trim() === "")
    throw new Refusal("invalid", "Group name and email cannot be empty.");
  checkName(name);
  checkEmail(email, directory.context.policy);
  if (input.admins.length === 0)
    throw new Refusal("invalid", "Group must have at least one member and one admin");
  refuseRival(directory, name, old);

  const ids = [...new Set([...input.members, ...input.admins])];
  const names = new Map([...(old?.group.members ?? []).map((member) => [member, member] as const)]);
  for (const user of await directory.store.users("id", ids)) names.set(user.id, user.userName);
  const unknown = ids.filter((id) => !names.has(id));
  if (unknown.length > 0) throw new Refusal("missing", `Users [ ${unknown.join(",")} ] were not found`);
  const nameOf = (id: string) => names.get(id) ?? id;
  return declareGroup(name, {
    email,
    description,
    members: input.members.map(nameOf),
    admins: input.admins.map(nameOf),
  });
}
