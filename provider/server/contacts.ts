import type { Finding } from "../model/finding";
import type { Zone } from "../model/governance";
import type { Directory } from "./directory";
import type { Contact } from "./refusal";

/** Nothing, without a group. A manifest may name a group that the store lacks, and then it has no id. */
export function groupContact(directory: Directory, group: string | undefined): Contact | undefined {
  const entry = directory.groupNamed(group);
  return group === undefined ? undefined : { groupId: entry?.id, group, email: entry?.group.email };
}

/** The zone's admin group, at the zone's own address if it has one. */
export function zoneContact(directory: Directory, { adminGroup, email }: Zone): Contact | undefined {
  const admins = groupContact(directory, adminGroup);
  return admins && { ...admins, email: email ?? admins.email };
}

/** Who decides about a set: its owner group in a shared zone, and otherwise the zone's admins. */
export function setContact(
  directory: Directory,
  zone: Zone,
  { ownerGroup }: Pick<Finding, "ownerGroup">,
): Contact | undefined {
  return zone.shared && ownerGroup ? groupContact(directory, ownerGroup) : zoneContact(directory, zone);
}
