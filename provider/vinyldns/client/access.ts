import type { Context } from "../../core/context";
import type { Access } from "../../core/service";
import { SetMap } from "../../dns/record-set";
import { chooseBackend } from "../../model/backend-config";
import { placeSet, type SetQuestion } from "../../model/edit";
import { refOf, type ZoneRef } from "../../model/governance";
import { accessTo } from "../../planner/access";
import { wireAccess } from "../schemas";
import { type ApiDirectory, notConnected } from "./directory";
import { listSets } from "./list-sets";

/** The project's zones, and the others that the caller sees on the server. */
export async function zonesInReach(context: Context, directory: ApiDirectory): Promise<ZoneRef[]> {
  const zones = (context.zones ?? []).map(({ zone }) => refOf(zone));
  const declared = new Set(zones.map(({ name }) => name));
  const backend = chooseBackend(undefined, context);
  for (const name of await directory.zoneNames()) if (!declared.has(name)) zones.push({ name, backend });
  return zones;
}

/** What the server gives a user, unless they are staff. VinylDNS cannot be asked, so its groups and rules are applied here. */
export async function serverAccess(
  user: string,
  question: SetQuestion,
  context: Context,
  directory: ApiDirectory,
): Promise<Access> {
  const { api } = directory;
  const id = await directory.userId(user);
  const { zone, name, type } = placeSet(
    { ...question, backend: undefined },
    await zonesInReach(context, directory),
  );
  const wire = await directory.zoneNamed(zone.name);
  if (!wire) throw notConnected(zone.name);
  const query = { userName: user, fqdn: name, recordType: type };
  const call = { path: ["zones", wire.id, "access"], query, purpose: `tell what ${user} may do` };
  const told = (await api.isDnsform()) && (await api.find(wireAccess, call));
  if (told) return { zone, name, type, level: told.accessLevel, reason: told.reason, rule: told.rule };

  const memberOf = (await directory.groups()).filter(({ members }) => members.includes(id));
  const authority = await directory.authority(user, memberOf, zone, context.policy ?? {});
  const set = (await listSets(api, wire, [{ name, type }])).get({ name, type });
  const known = new SetMap(
    set && [{ ...set, owner: null, ownerGroup: await directory.groupName(set.ownerGroupId) }],
  );
  return { zone, name, type, ...accessTo(zone, { name, type }, known, { authority, policies: [] }) };
}
