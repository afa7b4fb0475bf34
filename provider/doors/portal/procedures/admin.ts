import { z } from "zod";
import { ROLES } from "../../../model/user";
import type { UserChange } from "../../../server/server";
import { procedure } from "../procedure";
import { reasonOf, showSetChange } from "../shapes";
import { showUser } from "./account";

const PAGE = 50;
const JOBS_SHOWN = 50;
const CHANGES_SHOWN = 5;

const id = z.string();

export const ADMIN_PROCEDURES = {
  users: procedure(
    z.object({
      search: z.string().optional(),
      only: z.enum(["staff", "locked"]).optional(),
      from: z.string().optional(),
    }),
    async ({ act }, { from, ...query }) => {
      const { items, nextId } = await act.listUsers({ ...query, after: from, maxItems: PAGE });
      const shown = items.map(({ user, denials: { rights, invite } }) => ({
        ...showUser(user),
        denied: { rights: rights && reasonOf(rights), invite: invite && reasonOf(invite) },
      }));
      return { items: shown, next: nextId };
    },
  ),
  setUserRole: procedure(z.object({ id, role: z.enum(ROLES).optional() }), async ({ act }, { id, role }) =>
    showUser(await act.administerUser(id, { role })),
  ),
  setUserLocked: procedure(z.object({ id, locked: z.boolean() }), async ({ act }, { id, locked }) =>
    showUser(await act.administerUser(id, { locked })),
  ),
  setUserInvited: procedure(z.object({ id, invited: z.boolean() }), async ({ act }, { id, invited }) =>
    showUser(await act.administerUser(id, { invited: invited || undefined })),
  ),
  userChanges: procedure(
    z.object({ user: z.string().optional(), from: z.string().regex(/^\d+$/).optional() }),
    async ({ act }, { user, from }) => {
      const { items, nextId } = await act.listUserChanges(user, {
        startFrom: Number(from ?? 0),
        maxItems: PAGE,
      });
      return { items: items.map(showUserChange), next: nextId?.toString() };
    },
  ),
  directorySync: procedure(z.object({}), async ({ act }) => ({ last: await act.lastDirectorySync() })),
  queue: procedure(z.object({}), async ({ act }) => {
    const { jobs, ...queue } = await act.readQueue(JOBS_SHOWN);
    const waiting = jobs.map(({ id, kind, userName, accepted, edits }) => ({
      ...{ id, kind, userName, accepted },
      changes: edits.slice(0, CHANGES_SHOWN).map(showSetChange),
      more: Math.max(0, edits.length - CHANGES_SHOWN),
    }));
    return { ...queue, waiting };
  }),
  pauseQueue: procedure(z.object({ paused: z.boolean() }), ({ act }, { paused }) => act.pause(paused)),
};

function showUserChange({ before, after, ...change }: UserChange) {
  const tied = showUser(after).sources.filter(
    (source) => after.identities?.[source] !== before?.identities?.[source],
  );
  return { ...change, before: before && showUser(before), after: showUser(after), tied };
}
