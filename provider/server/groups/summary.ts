import type { GroupWithId } from "../../model/known";
import { denialOf } from "../denial";
import { type Directory, reading } from "../directory";
import { fullNameOf } from "../identity/find-users";
import { ownerNotice } from "../owner-notice";
import { pageOf } from "../pages";
import { textFilter } from "../text-filter";
import { canSeeZone } from "../zones/access";
import { checkInsight, editable } from "./access";
import { checkDelete } from "./checks";
import { checkLeave } from "./leave";
import { existingGroup } from "./view";

export interface GroupSearch {
  /** A part of the group's name or description. */
  readonly text: string;
  readonly all: boolean;
  readonly startFrom?: string;
  readonly maxItems: number;
}

/** The groups that the caller is in or, with `all`, every group. */
export const findGroups = reading((directory, { text, all, startFrom = "", maxItems }: GroupSearch) => {
  const matches = textFilter(text);
  const keyOf = ({ id, group }: GroupWithId) => `${group.name.toLowerCase()}\n${id}`;
  const found = directory.groups
    .filter(
      ({ group: { name, description = "" } }) =>
        (all || directory.authority.isIn(name)) && [name, description].some(matches),
    )
    .filter((entry) => keyOf(entry) > startFrom)
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const { items, nextId } = pageOf(found, maxItems, keyOf);
  return { items: items.map((entry) => summarise(directory, entry)), nextId };
});

/** A group with its members and zones, and why the caller may not change, delete or leave it, or see its changes. */
export const describeGroup = reading(async (directory, id: string) => {
  const entry = existingGroup(directory, id);
  const { name, members, admins } = entry.group;
  const users = new Map((await directory.store.users("name", members)).map((user) => [user.userName, user]));
  const ruled = new Set(
    directory.rules.filter(({ rule }) => rule.group === name).map(({ zoneId }) => zoneId),
  );
  return {
    ...summarise(directory, entry),
    declared: ownerNotice(entry.owner, "this group"),
    members: members.map((userName) => {
      const user = users.get(userName);
      const account = user && { fullName: fullNameOf(user), locked: user.locked };
      return { userName, isAdmin: admins.includes(userName), account };
    }),
    /** A private zone's rules are not for outsiders. */
    zones: directory.zones.flatMap((known) => {
      const administers = known.zone.adminGroup === name;
      const isShown = administers || (ruled.has(known.id) && canSeeZone(directory, known));
      return isShown ? { id: known.id, name: known.zone.name, administers } : [];
    }),
    denials: {
      edit: await denialOf(() => editable(directory, id)),
      delete: await denialOf(async () => checkDelete(directory, (await editable(directory, id)).group)),
      leave: await denialOf(() => checkLeave(directory, entry.group)),
      seeChanges: await denialOf(() => checkInsight(directory, name)),
    },
  };
});

function summarise({ caller: { userName } }: Directory, { id, group }: GroupWithId) {
  const { name, email, description, members, admins } = group;
  const standing = admins.includes(userName) ? "admin" : members.includes(userName) ? "member" : "none";
  return { id, name, email, description, size: members.length, standing } as const;
}
