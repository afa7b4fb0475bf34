import { ROOT } from "../../dns/name";
import type { Change } from "../../model/change";
import { declareGroup, type Group, looksLike } from "../../model/governance";
import type { GroupWithId } from "../../model/known";
import { groupsInUse, ownerNaming } from "../../planner/rules/group-use";
import type { Call } from "../context";
import type { Directory, WritableDirectory } from "../directory";
import { checkEmail } from "../emails";
import { authorise, commit, govern } from "../govern";
import { Refusal } from "../refusal";
import { existingGroup, type GroupRequest, type GroupView, logGroupChange } from "./view";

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
    const { name } = old.group;
    const owner =
      after.name !== name && ownerNaming(name, directory, await directory.store.setsOfGroup(name));
    if (owner)
      throw new Refusal(
        "conflict",
        `Group ${name} cannot be renamed while ${owner} declares rights for it. Create a new group, and name that there.`,
      );
    return save(directory, { before: old.group, after }, old);
  });
}

export function deleteGroup(call: Call, id: string): Promise<GroupView> {
  return govern(call, [ROOT], async (directory) => {
    const old = await editable(directory, id);
    const change = { kind: "group", before: old.group, after: null } as const;
    const sets = new Map([[old.group.name, (await directory.store.setsOfGroup(old.group.name)).length]]);
    const [use] = groupsInUse({ governance: [change], zones: [] }, directory, sets);
    if (use) throw new Refusal("invalid", use.message);
    return save(directory, change, old);
  });
}

/** Whoever may not change a group is refused before their input is looked at. */
async function editable(directory: Directory, id: string): Promise<GroupWithId> {
  const entry = existingGroup(directory, id);
  await authorise(
    directory,
    { kind: "group", before: entry.group, after: null },
    { groupAdmin: "Not authorized" },
  );
  return entry;
}

async function save(
  directory: WritableDirectory,
  sides: Change<Group>,
  old?: GroupWithId,
): Promise<GroupView> {
  const change = { kind: "group", ...sides } as const;
  await authorise(directory, change);
  await commit(directory, [change]);
  const entry =
    old ?? (await directory.store.groupsWithIds()).find(({ group }) => group.name === sides.after?.name);
  return logGroupChange(directory, entry as GroupWithId, sides);
}

async function checked(directory: Directory, input: GroupRequest, old?: GroupWithId): Promise<Group> {
  const { name, email, description } = input;
  if (name.trim() === "" || email.trim() === "")
    throw new Refusal("invalid", "Group name and email cannot be empty.");
  if (/\p{Cc}/u.test(name)) throw new Refusal("invalid", "A group's name cannot hold control characters.");
  checkEmail(email, directory.context.policy);
  if (input.admins.length === 0)
    throw new Refusal("invalid", "Group must have at least one member and one admin");
  const rival = directory.groups.find(
    (entry) => entry.id !== old?.id && name !== old?.group.name && looksLike(entry.group.name, name),
  );
  if (rival)
    throw new Refusal(
      "conflict",
      `Group with name ${name} already exists. Choose another name, or ask ${rival.group.email ?? "its admins"} to add you.`,
    );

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
