import { z } from "zod";
import { procedure } from "../procedure";

export const GROUP_PROCEDURES = {
  /** For pickers. */
  groupChoices: procedure(z.object({}), async ({ act, caller }) => {
    const { items } = await act.listGroups({ all: true, maxItems: Infinity });
    return items.map(({ id, name, members }) => ({ id, name, isMine: members.includes(caller.id) }));
  }),
};
