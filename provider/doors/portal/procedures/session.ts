import { z } from "zod";
import { openProcedure } from "../procedure";

export const SESSION_PROCEDURES = {
  session: openProcedure(z.object({}), ({ caller }) => ({
    user: caller && { id: caller.id, userName: caller.userName, role: caller.role },
  })),
  signInByLink: openProcedure(z.object({ token: z.string() }), async ({ server, session }, { token }) =>
    session.begin(await server.sessions.redeem(token)),
  ),
  signOut: openProcedure(z.object({}), ({ session }) => session.end()),
};
