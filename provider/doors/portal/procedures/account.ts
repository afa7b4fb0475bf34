import { z } from "zod";
import type { IdentitySource, User } from "../../../model/user";
import { fullNameOf } from "../../../server/server";
import { procedure } from "../procedure";

export const ACCOUNT_PROCEDURES = {
  account: procedure(z.object({}), async ({ server, act, caller }) => ({
    ...showUser(caller),
    accessKey: caller.accessKey,
    groups: await act.ownGroups(),
    endpoint: server.publicUrl,
  })),
  /** The one time that the secret is shown. */
  newKeys: procedure(z.object({}), async ({ act }) => {
    const { user, secretKey } = await act.rotateOwnKeys();
    return { accessKey: user.accessKey, secretKey: secretKey.reveal() };
  }),
};

export function showUser(user: User) {
  const { id, userName, email, role, locked, created } = user;
  const fullName = fullNameOf(user);
  const sources = Object.keys(user.identities ?? {}) as IdentitySource[];
  return { id, userName, fullName, email, role, locked, created, sources, invited: user.invited ?? false };
}
