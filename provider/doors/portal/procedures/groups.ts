import { z } from "zod";
import { procedure } from "../procedure";
import { logCursor, PAGE_SIZE, search, toListing } from "./paging";

const text = z.string().trim();
const inGroup = z.object({ groupId: z.string() });
const revision = z.object({
  /** Without it, the group is to be created. */
  groupId: z.string().optional(),
  name: text.optional(),
  email: text.optional(),
  description: text.optional(),
  people: z
    .array(z.object({ userName: z.string().min(1), as: z.enum(["admin", "member", "none"]) }))
    .optional(),
});

export const GROUP_PROCEDURES = {
  /** For pickers. */
  groupChoices: procedure(z.object({}), async ({ act, caller }) => {
    const { items } = await act.listGroups({ all: true, maxItems: Infinity });
    return items.map(({ id, name, members }) => ({ id, name, isMine: members.includes(caller.id) }));
  }),
  groups: procedure(search, ({ act }, { from, ...query }) =>
    act.findGroups({ ...query, startFrom: from, maxItems: PAGE_SIZE }).then(toListing),
  ),
  group: procedure(inGroup, ({ act }, { groupId }) => act.describeGroup(groupId)),
  groupHistory: procedure(inGroup.extend({ from: logCursor }), ({ act }, { groupId, from }) =>
    act.getGroupHistory(groupId, { startFrom: from, maxItems: PAGE_SIZE }).then(toListing),
  ),
  previewGroup: procedure(revision, ({ act }, { groupId, ...change }) => act.previewGroup(change, groupId)),
  saveGroup: procedure(revision, async ({ act }, { groupId, ...change }) => {
    const { id } = await act.reviseGroup(change, groupId);
    return { id };
  }),
  deleteGroup: procedure(inGroup, async ({ act }, { groupId }) => void (await act.deleteGroup(groupId))),
};
