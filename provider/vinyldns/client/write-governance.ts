import { z } from "zod";
import { mapAll } from "../../base/concurrency";
import type { Name } from "../../dns/name";
import type { Change } from "../../model/change";
import { type AclRule, type Group, ruleKey, type Zone } from "../../model/governance";
import type { GovernanceChange } from "../../model/history";
import { sameFields } from "../../planner/governance";
import { wireChange, type WireRule } from "../schemas";
import type { Api, ApiCall } from "./api";
import { ApiDirectory, notConnected, READS_AT_ONCE } from "./directory";
import { failedOnServer, until, writeOnce } from "./poll";

/** Makes one change, whose `before` is the server's, and waits until it stands. */
export function writeGovernance(api: Api, change: GovernanceChange): Promise<void> {
  if (change.kind === "group") return writeGroup(api, change);
  return change.kind === "zone" ? writeZone(api, change) : writeRule(api, change.zone.name, change);
}

/** Has the server read a zone from DNS again. */
export async function syncZone(api: Api, name: Name): Promise<void> {
  const look = () => new ApiDirectory(api).zoneNamed(name);
  const old = await look();
  if (!old) throw notConnected(name);
  const call: ApiCall = { method: "POST", path: ["zones", old.id, "sync"], purpose: `sync ${name}` };
  await changeZone(api, name, call, async () => (await look())?.latestSync !== old.latestSync);
}

async function writeGroup(api: Api, { before, after }: Change<Group>): Promise<void> {
  const { name } = (after ?? before) as Group;
  const directory = new ApiDirectory(api);
  const look = async () => (await new ApiDirectory(api).group(name)) ?? null;
  const isDone = async () => sameFields(await look(), after);
  const ids = (users: readonly string[]) =>
    mapAll(users, READS_AT_ONCE, async (user) => ({ id: await directory.userId(user) }));
  const body = after && { ...after, members: await ids(after.members), admins: await ids(after.admins) };
  if (!before && body) {
    const call: ApiCall = { method: "POST", path: ["groups"], body, purpose: `create the group ${name}` };
    await writeOnce(api, z.unknown(), call, async () => (await look()) !== null);
    // The server makes the creator an admin, which an update takes back.
    if (await isDone()) return;
  }
  const id = await directory.groupId(name);
  const path = ["groups", id];
  const call: ApiCall = body
    ? { method: "PUT", path, body: { ...body, id }, purpose: `update the group ${name}` }
    : { method: "DELETE", path, purpose: `delete the group ${name}` };
  await writeOnce(api, z.unknown(), call, isDone);
}

async function writeZone(api: Api, { before, after }: Change<Zone>): Promise<void> {
  const { name, backend } = (after ?? before) as Zone;
  const directory = new ApiDirectory(api);
  const look = () => new ApiDirectory(api).zoneNamed(name);
  const old = await directory.zoneNamed(name);
  if (!after) {
    if (!old) return;
    const call: ApiCall = { method: "DELETE", path: ["zones", old.id], purpose: `abandon ${name}` };
    const isGone = async () => !(await look());
    await writeOnce(api, z.unknown(), call, isGone);
    await until(call.purpose, isGone);
    return;
  }
  const settings = {
    email: after.email,
    adminGroupId: await directory.groupId(after.adminGroup ?? ""),
    shared: after.shared ?? false,
  };
  const isDone = async () => {
    const now = await look();
    return now !== undefined && sameFields(now, { ...now, ...settings });
  };
  if (old) {
    const body = { ...old, ...settings };
    return changeZone(
      api,
      name,
      { method: "PUT", path: ["zones", old.id], body, purpose: `update ${name}` },
      isDone,
    );
  }
  const listed = await api.get(z.array(z.string()), {
    path: ["zones", "backendids"],
    purpose: "list its backends",
  });
  const body = { name, ...settings, backendId: listed.includes(backend) ? backend : undefined };
  await changeZone(api, name, { method: "POST", path: ["zones"], body, purpose: `connect ${name}` }, isDone);
}

/** The new rule comes before the old one goes, so that no moment is without either. */
async function writeRule(api: Api, name: Name, { before, after }: Change<AclRule>): Promise<void> {
  const directory = new ApiDirectory(api);
  const zone = await directory.zoneNamed(name);
  if (!zone) throw notConnected(name);
  const path = ["zones", zone.id, "acl", "rules"];
  const holds = async (wanted: AclRule) =>
    (await new ApiDirectory(api).rules(name)).some(({ rule }) => sameFields(rule, wanted));
  const current = await directory.rules(name);
  if (after && !current.some(({ rule }) => sameFields(rule, after))) {
    const { group, user, ...rest } = after;
    const body: WireRule = {
      ...rest,
      groupId: group && (await directory.groupId(group)),
      userId: user && (await directory.userId(user)),
      everyone: (group ?? user) ? undefined : true,
    };
    await changeZone(api, name, { method: "PUT", path, body, purpose: `add a rule to ${name}` }, () =>
      holds(after),
    );
  }
  for (const { rule, wire: body } of current) {
    if (!before || ruleKey(rule) !== ruleKey(before) || sameFields(rule, after)) continue;
    const call: ApiCall = { method: "DELETE", path, body, purpose: `remove a rule of ${name}` };
    await changeZone(api, name, call, async () => !(await holds(rule)));
  }
}

async function changeZone(
  api: Api,
  name: Name,
  call: ApiCall,
  isDone: () => Promise<boolean>,
): Promise<void> {
  const { purpose } = call;
  const accepted = wireChange.extend({ zone: z.object({ id: z.string() }) });
  const change = await writeOnce(api, accepted, call, isDone);
  if (change) {
    const page = z.object({ zoneChanges: z.array(wireChange) });
    const path = ["zones", change.zone.id, "changes"];
    const { status, systemMessage } = await until(purpose, async () => {
      const listed = await api.find(page, { path, purpose: `tell whether it could ${purpose}` });
      return listed?.zoneChanges.find(({ id, status }) => id === change.id && status !== "Pending");
    });
    if (status === "Failed") throw failedOnServer(purpose, systemMessage);
  }
  await until(purpose, async () => (await new ApiDirectory(api).zoneNamed(name))?.status === "Active");
}
