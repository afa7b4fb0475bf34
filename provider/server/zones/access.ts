import type { Zone } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { zoneContact } from "../contacts";
import type { Directory } from "../directory";
import { type Explanation, Refusal } from "../refusal";

export function canSeeZone({ authority }: Directory, { zone }: KnownZone): boolean {
  return authority.sees(zone);
}

/** The changes tell who has had which rights, so a rule is not enough. */
export function canSeeChanges({ caller, authority }: Directory, { zone }: KnownZone): boolean {
  return Boolean(caller.role ?? zone.shared) || authority.isIn(zone.adminGroup);
}

export function visible(directory: Directory, known: KnownZone, canSee = canSeeZone): KnownZone {
  if (canSee(directory, known)) return known;
  const { zone } = known;
  const message = canSeeZone(directory, known)
    ? "only the admin group of a private zone sees its changes"
    : "the zone is private, and no rule gives you access to it";
  throw new Refusal(
    "forbidden",
    `User ${directory.caller.userName} cannot access zone '${zone.name}'`,
  ).explained({ message, ...askAdmins(directory, zone) });
}

export function administered(directory: Directory, id: string): KnownZone {
  const known = directory.zone(id);
  if (directory.authority.rightsIn(known.zone).isAdmin) return known;
  throw new Refusal("forbidden", notAnAdmin(directory, known.zone.name)).explained({
    message: "only the zone's admin group may do this, and you are not in it",
    ...askAdmins(directory, known.zone),
  });
}

export function notAnAdmin({ caller }: Directory, zone: string): string {
  return `User '${caller.userName}' cannot create or modify zone '${zone}' because they are not in the Zone Admin Group`;
}

export function askAdmins(directory: Directory, zone: Zone): Pick<Explanation, "ask" | "fix"> {
  const ask = zoneContact(directory, zone);
  return ask ? { ask } : { fix: "ask the operator, since the zone has no admin group" };
}
