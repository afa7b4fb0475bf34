import { z } from "zod";
import { mapAll } from "../../base/concurrency";
import { UserError } from "../../base/problems";
import { type Name, parseName } from "../../dns/name";
import type { AclRule, Group, Zone, ZoneRef } from "../../model/governance";
import { NOBODY } from "../../model/owner";
import type { Policy } from "../../model/policy";
import { Authority } from "../../planner/authority";
import { type WireGroup, wireGroup, type WireRule, wireUser, type WireZone, wireZone } from "../schemas";
import type { Api, ApiQuery } from "./api";

export const READS_AT_ONCE = 8;

/** The caller, as far as the API tells. It has no route that says who they are. */
export interface Caller {
  /** Unknown for someone who is in no group. */
  readonly id?: string;
  readonly memberOf: readonly WireGroup[];
  /** False where they are certainly neither a super nor a support user. */
  readonly mayBeStaff: boolean;
}

/** The server's users, groups and zones, by name. It remembers what it reads, so make a new one after a write. */
export class ApiDirectory {
  readonly #users = new Map<string, Promise<z.output<typeof wireUser> | undefined>>();
  readonly #zones = new Map<Name, Promise<WireZone | undefined>>();
  #groups?: Promise<WireGroup[]>;
  #caller?: Promise<Caller>;

  constructor(readonly api: Api) {}

  user(idOrName: string) {
    const call = { path: ["users", idOrName], purpose: `look up the user ${idOrName}` };
    if (!this.#users.has(idOrName)) this.#users.set(idOrName, this.api.find(wireUser, call));
    return this.#users.get(idOrName) as Promise<z.output<typeof wireUser> | undefined>;
  }

  async userId(name: string): Promise<string> {
    const user = await this.user(name);
    if (user) return user.id;
    const fix = "correct the name, or ask the server's operator to create them";
    throw new UserError({ code: "UserDoesNotExist", message: `the server has no user ${name}`, fix });
  }

  groups(): Promise<WireGroup[]> {
    return (this.#groups ??= this.#listGroups({ ignoreAccess: true }));
  }

  async groupNamed(name: string): Promise<WireGroup | undefined> {
    return (await this.groups()).find((group) => group.name === name);
  }

  async groupId(name: string): Promise<string> {
    const group = await this.groupNamed(name);
    if (group) return group.id;
    const fix = "declare it, or correct the name";
    throw new UserError({ code: "GroupDoesNotExist", message: `the server has no group ${name}`, fix });
  }

  async groupName(id: string | undefined): Promise<string | undefined> {
    return id ? ((await this.groups()).find((group) => group.id === id)?.name ?? id) : undefined;
  }

  async group(name: string): Promise<Group | undefined> {
    const found = await this.groupNamed(name);
    if (!found) return undefined;
    const names = async (ids: readonly string[]) =>
      (await mapAll([...new Set(ids)], READS_AT_ONCE, (id) => this.#userName(id))).sort();
    const { email, description, members, admins } = found;
    return {
      name,
      email,
      description,
      members: await names([...members, ...admins]),
      admins: await names(admins),
    };
  }

  /** The zones in which the caller has a stake or, with `ignoreAccess`, all that the server will list. */
  async zoneNames(ignoreAccess?: true): Promise<Name[]> {
    const names: Name[] = [];
    const call = { path: ["zones"], query: { ignoreAccess }, purpose: "list the zones" };
    for await (const { name } of this.api.list("zones", z.object({ name: z.string() }), call))
      names.push(parseName(name));
    return names;
  }

  zoneNamed(name: Name): Promise<WireZone | undefined> {
    if (!this.#zones.has(name)) {
      const call = { path: ["zones", "name", name], purpose: `show the zone ${name}` };
      const found = this.api.find(z.object({ zone: wireZone }), call);
      this.#zones.set(
        name,
        found.then((answer) => answer?.zone),
      );
    }
    return this.#zones.get(name) as Promise<WireZone | undefined>;
  }

  async zone({ name, backend }: ZoneRef): Promise<Zone | undefined> {
    const found = await this.zoneNamed(name);
    if (!found) return undefined;
    const adminGroup = await this.groupName(found.adminGroupId);
    return { name, backend, email: found.email || undefined, adminGroup, shared: found.shared || undefined };
  }

  async rules(zone: Name): Promise<{ rule: AclRule; wire: WireRule }[]> {
    return mapAll((await this.zoneNamed(zone))?.acl.rules ?? [], READS_AT_ONCE, async (wire) => {
      const { accessLevel, groupId, userId, recordMask, recordTypes, description } = wire;
      const [group, user] = [await this.groupName(groupId), userId && (await this.#userName(userId))];
      return {
        wire,
        rule: { accessLevel, group, user, recordMask, recordTypes: [...recordTypes].sort(), description },
      };
    });
  }

  /** The rights that the zone's settings and rules give a member of these groups. */
  async authority(
    user: string,
    memberOf: readonly WireGroup[],
    ref: ZoneRef,
    policy: Policy,
  ): Promise<Authority> {
    const [zone = ref, rules] = [await this.zone(ref), await this.rules(ref.name)];
    return new Authority(
      { user },
      {
        groups: memberOf.map(({ name }) => ({ group: { name, members: [user], admins: [] }, owner: NOBODY })),
        zones: [{ id: "", zone, location: { address: "" }, owner: null, declaredBy: [], policy }],
        rules: rules.map(({ rule }) => ({ zoneId: "", rule, owner: NOBODY })),
      },
    );
  }

  /** An abridged group lists only the caller, and staff are shown groups that they are not in. */
  caller(): Promise<Caller> {
    return (this.#caller ??= Promise.all([this.#listGroups({ abridged: true }), this.groups()]).then(
      ([shown, all]) => {
        const memberOf = shown.filter(({ members }) => members.length > 0);
        return { id: memberOf[0]?.members[0], memberOf, mayBeStaff: shown.length >= all.length };
      },
    ));
  }

  async #userName(id: string): Promise<string> {
    return (await this.user(id))?.userName ?? id;
  }

  async #listGroups(query: ApiQuery): Promise<WireGroup[]> {
    const groups: WireGroup[] = [];
    const call = { path: ["groups"], query, purpose: "list the groups" };
    for await (const group of this.api.list("groups", wireGroup, call)) groups.push(group);
    return groups;
  }
}

export function notConnected(zone: Name): UserError {
  return new UserError({
    code: "ZoneNotServed",
    message: `the server has no zone ${zone}`,
    fix: "check its name, or declare it with an email and an adminGroup to connect it",
  });
}
