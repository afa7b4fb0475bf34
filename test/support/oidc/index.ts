import { join } from "node:path";
import { poll } from "../poll";
import { freePort, LOOPBACK } from "../ports";
import { supervise } from "../supervisor";

/** `oidc-provider` on loopback, for the portal at `url`. It demands PKCE, and gives the profile only as UserInfo. */
export async function startOidc(url: string) {
  const port = String(await freePort());
  const args = [process.execPath, join(__dirname, "provider.mjs"), port, `${url}/ui/sign-in/oidc`];
  const { child, log, kill } = supervise('exec "$@"', args, { env: {} });
  await poll(() => log().includes("listening") || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`oidc-provider did not start:\n${log()}`);
  const issuer = `http://${LOOPBACK}:${port}`;
  return {
    settings: { issuer, clientId: "dnsform", clientSecret: "client-secret" },
    /** Does what a browser would from the address `start`, and gives the query with which it is sent back. */
    async visit(start: string, claims?: object) {
      const cookies = new Map();
      let next = new URL(start);
      while (next.origin === issuer) {
        if (next.pathname.startsWith("/interaction/"))
          next.searchParams.set("claims", JSON.stringify(claims) ?? "");
        const response = await fetch(next, {
          redirect: "manual",
          headers: { cookie: [...cookies.values()].join("; ") },
        });
        for (const line of response.headers.getSetCookie())
          cookies.set(line.split("=")[0], line.split(";")[0]);
        if (!response.headers.has("location")) throw new Error(await response.text());
        next = new URL(response.headers.get("location"), next);
      }
      return next.search;
    },
    stop: kill,
  };
}
