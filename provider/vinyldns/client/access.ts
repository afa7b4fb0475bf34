import { z } from "zod";
import { UserError } from "../../base/problems";
import { parseName } from "../../dns/name";
import { ZoneRights } from "../../model/access/rights";
import { chooseBackend } from "../../model/backend-config";
import { placeEdits } from "../../model/edit";
import type { ZoneRef } from "../../model/governance";
import { sharedTypesOf } from "../../model/policy";
import type { Context } from "../../core/context";
import type { Access } from "../../core/service";
import { type ApiDirectory, notConnected } from "./directory";
import { listSets } from "./list-sets";

/** The project's zones, and the others that the caller sees on the server. */
export async function zonesInReach(context: Context, { api }: ApiDirectory): Promise<ZoneRef[]> {
  const zones = (context.zones ?? []).map(({ zone: { name, backend } }) => ({ name, backend }));
  const declared = new Set(zones.map(({ name }) => name));
  const backend = chooseBackend(undefined, context);
  const call = { path: ["zones"], purpose: "list the zones" };
  for await (const zone of api.list("zones", z.object({ name: z.string() }), call)) {
    const name = parseName(zone.name);
    if (!declared.has(name)) zones.push({ name, backend });
  }
  return zones;
}

/** What the server's groups and rules give a user. It does not tell who is staff. */
export async function serverAccess(
  user: string,
  { name: inputName, type }: { name: string; type: string },
  context: Context,
  directory: ApiDirectory,
): Promise<Access> {
  const id = await directory.userId(user);
  const { placed, problems } = placeEdits(
    [{ changeType: "DeleteRecordSet", inputName, type }],
    await zonesInReach(context, directory),
  );
  const [set] = placed;
  if (!set) throw new UserError(problems.map((problem) => ({ ...problem, place: undefined })));
  const [wire, zone] = [await directory.zoneNamed(set.zone.name), await directory.zone(set.zone)];
  if (!wire || !zone) throw notConnected(set.zone.name);

  const groups = (await directory.groups())
    .filter(({ members }) => members.includes(id))
    .map(({ name }) => ({ name, members: [user], admins: [] }));
  const rules = (await directory.rules(zone.name)).map(({ rule }) => rule);
  const ownerGroup = await directory.groupName(
    (await listSets(directory.api, wire, [set])).get(set)?.ownerGroupId,
  );
  const rights = new ZoneRights({ user }, zone, rules, groups, sharedTypesOf(context.policy ?? {}));
  return { zone: set.zone, name: set.name, type: set.type, ...rights.decide(set, ownerGroup ?? null) };
}
