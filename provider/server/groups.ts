import { randomUUID } from "node:crypto";
import { ROOT } from "../dns/name";
import { declareGroup, type Group } from "../model/governance";
import type { GroupWithId } from "../model/known";
import { NOBODY } from "../model/owner";
import { groupsInUse } from "../planner/rules/group-use";
import type { Collection, ServerReader } from "../store/server-store";
import { type Directory, userIds } from "./directory";
import { checkEmail } from "./emails";
import { govern, type Governing } from "./govern";
import type { Call } from "./context";
import { notAuthorized, Refusal } from "./refusal";

export interface GroupRequest {
  readonly name: string;
  readonly email: string;
  readonly description?: string;
  /** User ids. */
  readonly members: readonly string[];
  readonly admins: readonly string[];
}

export interface GroupView extends GroupRequest {
  readonly id: string;
  readonly created: string;
  readonly status: "Active" | "Deleted";
}

export interface GroupChange {
  readonly id: string;
  readonly changeType: "Create" | "Update" | "Delete";
  readonly newGroup: GroupView;
  readonly oldGroup?: GroupView;
  readonly userId: string;
  readonly userName: string;
  readonly created: string;
  readonly groupChangeMessage: string;
}

export const GROUP_CHANGES: Collection<GroupChange> = {
  kind: "groupChange",
  keysOf: ({ id, newGroup }) => ({ id, parent: newGroup.id }),
};

export async function viewGroups(reader: ServerReader, groups: readonly GroupWithId[]): Promise<GroupView[]> {
  const idOf = await userIds(
    reader,
    groups.flatMap(({ group }) => group.members),
  );
  return groups.map(({ id, created, group: { name, email = "", description, members, admins } }) => {
    return {
      id,
      name,
      email,
      description,
      created,
      status: "Active",
      members: [...members.filter((member) => !admins.includes(member)), ...admins].map(idOf),
      admins: admins.map(idOf),
    };
  });
}

export function existingGroup(directory: Directory, id: string): GroupWithId {
  const entry = directory.groupById(id);
  if (entry) return entry;
  throw new Refusal("missing", `Group with ID ${id} was not found`);
}

/** Its creator is always one of its admins. */
export function createGroup(call: Call, input: GroupRequest): Promise<GroupView> {
  return govern(call, [ROOT], async (governing) => {
    const group = await checked(call, governing, { ...input, admins: [...input.admins, call.caller.id] });
    await governing.authorise([{ kind: "group", before: null, after: group }]);
    await governing.writer.putGroup({ group, owner: NOBODY });
    const stored = (await governing.writer.groupsWithIds()).filter(
      (entry) => entry.group.name === group.name,
    );
    return log(governing, "Create", "Group Created.", stored);
  });
}

export function updateGroup(call: Call, id: string, input: GroupRequest): Promise<GroupView> {
  return govern(call, [ROOT], async (governing) => {
    const { writer, directory } = governing;
    const old = editable(directory, id);
    const group = await checked(call, governing, input, old);
    await governing.authorise([{ kind: "group", before: old.group, after: group }]);
    if (group.name !== old.group.name) await writer.renameGroup(old.group.name, group.name);
    await writer.putGroup({ ...old, group });
    return log(governing, "Update", differences(old.group, group), [{ ...old, group }, old]);
  });
}

export function deleteGroup(call: Call, id: string): Promise<GroupView> {
  return govern(call, [ROOT], async (governing) => {
    const { writer, directory } = governing;
    const old = editable(directory, id);
    const { name } = old.group;
    const governance = [{ kind: "group", before: old.group, after: null }] as const;
    const [use] = groupsInUse(
      { governance, zones: [] },
      directory,
      new Map([[name, (await writer.setsOfGroup(name)).length]]),
    );
    if (use) throw new Refusal("invalid", use.message);
    await governing.authorise(governance);
    await writer.deleteGroup(name);
    return log(governing, "Delete", "Group Deleted.", [old]);
  });
}

function editable(directory: Directory, id: string): GroupWithId {
  const entry = existingGroup(directory, id);
  const { userName, role } = directory.caller;
  if (role === "super" || entry.group.admins.includes(userName)) return entry;
  throw notAuthorized();
}

async function checked(
  { context }: Call,
  { writer, directory }: Governing,
  input: GroupRequest,
  old?: GroupWithId,
): Promise<Group> {
  const { name, email, description } = input;
  if (name.trim() === "" || email.trim() === "")
    throw new Refusal("invalid", "Group name and email cannot be empty.");
  if (/\p{Cc}/u.test(name)) throw new Refusal("invalid", "A group's name cannot hold control characters.");
  checkEmail(email, context.policy);
  if (input.admins.length === 0)
    throw new Refusal("invalid", "Group must have at least one member and one admin");
  const rival = directory.groups.find(
    (entry) => entry.id !== old?.id && entry.group.name.toLowerCase() === name.toLowerCase(),
  );
  if (rival)
    throw new Refusal(
      "conflict",
      `Group with name ${name} already exists. Choose another name, or ask ${rival.group.email ?? "its admins"} to add you.`,
    );

  const ids = [...new Set([...input.members, ...input.admins])];
  const names = new Map([...(old?.group.members ?? []).map((member) => [member, member] as const)]);
  for (const user of await writer.users("id", ids)) names.set(user.id, user.userName);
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

async function log(
  { writer, directory }: Governing,
  changeType: GroupChange["changeType"],
  groupChangeMessage: string,
  groups: readonly GroupWithId[],
) {
  const [view, oldGroup] = (await viewGroups(writer, groups)) as [GroupView, GroupView?];
  const newGroup: GroupView = changeType === "Delete" ? { ...view, status: "Deleted" } : view;
  const { id: userId, userName } = directory.caller;
  const created = new Date().toISOString();
  await writer.putDocument(GROUP_CHANGES, {
    id: randomUUID(),
    changeType,
    newGroup,
    oldGroup,
    userId,
    userName,
    created,
    groupChangeMessage,
  });
  return newGroup;
}

function differences(before: Group, after: Group): string {
  const fields = (["name", "email", "description"] as const)
    .filter((field) => before[field] !== after[field])
    .map((field) => `Group ${field} changed to '${after[field] ?? ""}'.`);
  const lists = (
    [
      ["admin", "admins"],
      ["member", "members"],
    ] as const
  ).flatMap(([role, list]) =>
    (
      [
        ["added", after, before],
        ["removed", before, after],
      ] as const
    ).flatMap(([verb, has, lacks]) => {
      const names = has[list].filter((name) => !lacks[list].includes(name));
      return names.length > 0 ? `Group ${role}/s with user name/s '${names.join("','")}' ${verb}.` : [];
    }),
  );
  return [...fields, ...lists].join(" ");
}
