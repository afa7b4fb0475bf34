import type { AclRule } from "../../model/governance";
import { type Directory, reading } from "../directory";
import { logPage, type LogPaging } from "../pages";
import { canSeeChanges, visible } from "./access";
import { ZONE_CHANGES } from "./changes";
import { setupOfView } from "./setup";
import type { ZoneView } from "./view";

/** A zone's changes, each with the settings and rules before and after it. */
export const getZoneHistory = reading(async (directory, id: string, page: LogPaging) => {
  const { store } = directory;
  visible(directory, directory.zone(id), canSeeChanges);
  const { items, nextId } = await logPage(store, ZONE_CHANGES, { parent: id, ...page });
  const [older] = nextId ? await store.documents(ZONE_CHANGES, { parent: id, from: nextId, limit: 1 }) : [];
  const nameOf = await directory.userNames(items.map(({ userId }) => userId));
  const entries = items.map(({ zone, userId, ...change }, index) => {
    const previous = items[index + 1] ?? older?.body;
    return {
      ...change,
      userName: nameOf(userId),
      before: previous && stateOf(directory, previous.zone),
      after: stateOf(directory, zone),
    };
  });
  return { items: entries, nextId };
});

function stateOf(directory: Directory, view: ZoneView) {
  const rules = view.acl.rules.map(
    ({ accessLevel, userId, groupId, displayName, recordMask, recordTypes, description }): AclRule => ({
      ...{ accessLevel, recordMask, recordTypes, description },
      user: userId && displayName,
      // By today's name, so that a group's renaming does not look like a change of rights.
      group: groupId && (directory.groupName(groupId) ?? displayName),
    }),
  );
  return { setup: setupOfView(directory, view), rules };
}
