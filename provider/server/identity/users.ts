import { reading, writing } from "../directory";
import { notAuthorized } from "../refusal";
import { editUser, existingUser, rotateKeys } from "./edit";

export const getUser = reading(async ({ store, groups }, idOrName: string) => {
  const { id, userName } = await existingUser(store, idOrName);
  const own = groups.filter(({ group }) => group.members.includes(userName));
  return { id, userName, groupId: own.map((entry) => entry.id) };
});

export const lockUser = writing(async ({ store, caller }, idOrName: string, locked: boolean) => {
  if (caller.role !== "super") throw notAuthorized();
  return editUser(
    store,
    await existingUser(store, idOrName),
    { locked },
    { kind: "user", name: caller.userName },
  );
});

export const ownGroups = reading(({ groups, caller: { userName } }) =>
  groups
    .filter(({ group }) => group.members.includes(userName))
    .map(({ id, group }) => ({ id, name: group.name, isAdmin: group.admins.includes(userName) })),
);

export const rotateOwnKeys = writing(async ({ store, caller }) =>
  // The caller was read before this transaction, and writing that back could undo a lock.
  rotateKeys(store, await existingUser(store, caller.id), { kind: "user", name: caller.userName }),
);
