import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Secret } from "../../base/secret";
import { BROWSER_SECONDS, SESSION_SECONDS } from "../../server/server";

/** `oidc` holds the checks of a sign-in that is under way at the provider. */
const SECONDS = { session: SESSION_SECONDS, browser: BROWSER_SECONDS, oidc: 15 * 60 };

type Kind = keyof typeof SECONDS;

export interface Cookies {
  get(kind: Kind): string | undefined;
  set(kind: Kind, value: Secret): void;
  clear(kind: Kind): void;
}

export function cookiesOf(request: FastifyRequest, reply: FastifyReply, publicUrl = ""): Cookies {
  const secure = request.protocol === "https" || publicUrl.startsWith("https:");
  // Users of a DNS portal can make hosts beside it. The prefix keeps those from planting cookies, and needs the path /.
  const nameOf = (kind: Kind) => `${secure ? "__Host-" : ""}dnsform_${kind}`;
  // Only the pages' own calls need them, so a link from a mail or a provider loses nothing by `strict`.
  const attributes: CookieSerializeOptions = {
    path: secure ? "/" : "/ui",
    httpOnly: true,
    sameSite: "strict",
    secure,
  };
  return {
    get: (kind) => request.cookies[nameOf(kind)],
    set: (kind, value) =>
      void reply.setCookie(nameOf(kind), value.reveal(), { ...attributes, maxAge: SECONDS[kind] }),
    clear: (kind) => void reply.clearCookie(nameOf(kind), attributes),
  };
}
