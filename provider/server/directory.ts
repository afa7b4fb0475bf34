import type { GroupWithId, KnownZone } from "../model/known";
import type { User } from "../model/user";
import { Authority } from "../planner/authority";
import type { Governance } from "../planner/governance";
import type { ServerReader } from "../store/server-store";
import { Refusal } from "./refusal";

/** Groups, zones and rights at one moment. The API speaks of groups and users by id, and the model by name. */
export class Directory implements Governance {
  readonly authority: Authority;

  private constructor(
    readonly caller: User,
    readonly groups: readonly GroupWithId[],
    readonly zones: Governance["zones"],
    readonly rules: Governance["rules"],
  ) {
    this.authority = new Authority({ user: caller.userName, role: caller.role }, this);
  }

  static async read(reader: ServerReader, caller: User): Promise<Directory> {
    return new Directory(caller, await reader.groupsWithIds(), await reader.zones(), await reader.rules());
  }

  groupById(id: string | undefined): GroupWithId | undefined {
    return this.groups.find((entry) => entry.id === id);
  }

  groupNamed(name: string | undefined): GroupWithId | undefined {
    return this.groups.find(({ group }) => group.name === name);
  }

  /** By membership alone, whatever the caller's role. */
  isIn(group: string | undefined): boolean {
    return this.groupNamed(group)?.group.members.includes(this.caller.userName) ?? false;
  }

  zone(id: string): KnownZone {
    const zone = this.zones.find((entry) => entry.id === id);
    if (zone) return zone;
    throw new Refusal("missing", `Zone with id ${id} does not exists`);
  }
}

/** Gives each name's user id. A manifest may name someone who has no account, and then the name stands in. */
export async function userIds(
  reader: ServerReader,
  names: readonly string[],
): Promise<(name: string) => string> {
  const ids = new Map(
    (await reader.users("name", [...new Set(names)])).map(({ id, userName }) => [userName, id]),
  );
  return (name) => ids.get(name) ?? name;
}
