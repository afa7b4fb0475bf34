import type { AccessLevel } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";

export function canSeeZone(directory: Directory, known: KnownZone): boolean {
  return Boolean(known.zone.shared) || hasStakeIn(directory, known);
}

/** Staff, admins, and those to whom a rule grants something. */
export function hasStakeIn(directory: Directory, { zone }: KnownZone): boolean {
  const { role, userName } = directory.caller;
  if (role || directory.isIn(zone.adminGroup)) return true;
  return (directory.authority.zone(zone)?.rules ?? []).some(
    ({ accessLevel, user, group }) =>
      accessLevel !== "NoAccess" && (user ? user === userName : !group || directory.isIn(group)),
  );
}

/** The changes tell who has had which rights, so a rule is not enough. */
export function canSeeChanges(directory: Directory, { zone }: KnownZone): boolean {
  return Boolean(directory.caller.role ?? zone.shared) || directory.isIn(zone.adminGroup);
}

export function accessLevelIn(directory: Directory, known: KnownZone): AccessLevel {
  if (directory.authority.rightsIn(known.zone).isAdmin) return "Delete";
  return canSeeZone(directory, known) ? "Read" : "NoAccess";
}

export function visible(directory: Directory, known: KnownZone, canSee = canSeeZone): KnownZone {
  if (canSee(directory, known)) return known;
  throw new Refusal("forbidden", `User ${directory.caller.userName} cannot access zone '${known.zone.name}'`);
}

export function administered(directory: Directory, id: string): KnownZone {
  const known = directory.zone(id);
  if (directory.authority.rightsIn(known.zone).isAdmin) return known;
  throw notAnAdmin(directory, known.zone.name);
}

export function notAnAdmin({ caller }: Directory, zone: string): Refusal {
  return new Refusal(
    "forbidden",
    `User '${caller.userName}' cannot create or modify zone '${zone}' because they are not in the Zone Admin Group`,
  );
}
