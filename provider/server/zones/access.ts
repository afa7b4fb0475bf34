import type { KnownZone } from "../../model/known";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";

export function canSeeZone({ authority }: Directory, { zone }: KnownZone): boolean {
  return authority.sees(zone);
}

/** The changes tell who has had which rights, so a rule is not enough. */
export function canSeeChanges({ caller, authority }: Directory, { zone }: KnownZone): boolean {
  return Boolean(caller.role ?? zone.shared) || authority.isIn(zone.adminGroup);
}

export function visible(directory: Directory, known: KnownZone, canSee = canSeeZone): KnownZone {
  if (canSee(directory, known)) return known;
  throw new Refusal("forbidden", `User ${directory.caller.userName} cannot access zone '${known.zone.name}'`);
}

export function administered(directory: Directory, id: string): KnownZone {
  const known = directory.zone(id);
  if (directory.authority.rightsIn(known.zone).isAdmin) return known;
  throw new Refusal("forbidden", notAnAdmin(directory, known.zone.name));
}

export function notAnAdmin({ caller }: Directory, zone: string): string {
  return `User '${caller.userName}' cannot create or modify zone '${zone}' because they are not in the Zone Admin Group`;
}
