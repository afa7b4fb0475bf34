import { z } from "zod";
import { Secret } from "../../../base/secret";
import { type OpenCall, openProcedure } from "../procedure";

const typed = z.string().max(1024);

export const SESSION_PROCEDURES = {
  session: openProcedure(z.object({}), ({ server, caller }) => ({
    user: caller && { id: caller.id, userName: caller.userName, role: caller.role },
    ways: server.signIn.ways,
  })),
  signInByLink: openProcedure(z.object({ token: z.string() }), async (call, { token }) =>
    begin(call, await call.server.sessions.redeem(token)),
  ),
  signInByPassword: openProcedure(
    z.object({ userName: typed, password: typed }),
    async (call, { userName, password }) => {
      const { server, cookies, address } = call;
      const attempt = { userName, password: new Secret(password), address, browser: cookies.get("browser") };
      const { session, browser } = await server.signIn.byPassword(attempt);
      if (browser) cookies.set("browser", browser);
      await begin(call, session);
    },
  ),
  beginOidc: openProcedure(z.object({}), async ({ server, cookies }) => {
    const { url, checks } = await server.signIn.beginOidc();
    cookies.set("oidc", checks);
    return { url };
  }),
  finishOidc: openProcedure(z.object({ query: z.string() }), async (call, { query }) => {
    const session = await call.server.signIn.finishOidc(query, call.cookies.get("oidc"));
    call.cookies.clear("oidc");
    await begin(call, session);
  }),
  signOut: openProcedure(z.object({}), async (call) => {
    await end(call);
    call.cookies.clear("session");
  }),
};

async function begin(call: OpenCall, session: Secret): Promise<void> {
  await end(call);
  call.cookies.set("session", session);
}

async function end({ server, cookies, caller }: OpenCall): Promise<void> {
  const token = cookies.get("session");
  if (token && caller) await server.sessions.end(token);
}
