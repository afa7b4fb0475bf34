// A process of its own, since Jest cannot load an ES module. It ends when its input closes.
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [port, redirectUri] = process.argv.slice(2);
const people = new Map();

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "dnsform", client_secret: "client-secret", redirect_uris: [redirectUri] }],
  claims: {
    profile: ["preferred_username", "given_name", "family_name", "groups"],
    email: ["email", "email_verified"],
  },
  pkce: { required: () => true },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, accountId) => ({ accountId, claims: () => people.get(accountId) }),
});

/** Whoever signs in types their claims as JSON. Typing nothing declines. */
async function interact(request, response, typed) {
  if (typed === null)
    return response
      .setHeader("content-type", "text/html")
      .end('<form><input name="claims" aria-label="Claims"></form>');
  if (typed === "") return provider.interactionFinished(request, response, { error: "access_denied" });
  const claims = JSON.parse(typed);
  people.set(claims.sub, claims);
  const grant = new provider.Grant({ accountId: claims.sub, clientId: "dnsform" });
  grant.addOIDCScope("openid profile email");
  const result = { login: { accountId: claims.sub }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

const answer = provider.callback();
createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, provider.issuer);
  if (pathname.startsWith("/interaction/")) interact(request, response, searchParams.get("claims"));
  else answer(request, response);
}).listen(port, "127.0.0.1", () => console.error("listening"));
process.stdin.on("close", () => process.exit()).resume();
