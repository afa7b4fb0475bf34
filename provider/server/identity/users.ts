import { reading, writing } from "../directory";
import { notAuthorized } from "../refusal";
import { existingUser, setLocked } from "./accounts";

export const getUser = reading(async ({ store, groups }, idOrName: string) => {
  const { id, userName } = await existingUser(store, idOrName);
  const own = groups.filter(({ group }) => group.members.includes(userName));
  return { id, userName, groupId: own.map((entry) => entry.id) };
});

export const lockUser = writing(({ store, caller }, idOrName: string, locked: boolean) => {
  if (caller.role !== "super") throw notAuthorized();
  return setLocked(store, idOrName, locked);
});
