import cookie from "@fastify/cookie";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Refusal } from "../../server/refusal";
import { parseJson } from "../rest/body";
import type { Door } from "../rest/listen";
import { readAssets } from "./assets";
import { cookiesOf } from "./cookies";
import { failureOf } from "./failures";
import type { OpenCall, Procedure } from "./procedure";
import { PROCEDURES } from "./procedures";

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** Serves the pages at /ui/, and their procedures at /ui/api/NAME. */
export const portal: Door = async (app, server, admit) => {
  await app.register(cookie);
  app.addHook("onRequest", (_, reply, done) => (void reply.headers(HEADERS), done()));
  app.setErrorHandler((error, _, reply) => {
    const { status, ...failure } = failureOf(error, server);
    return reply.code(status).send(failure);
  });
  servePages(app);
  for (const [name, procedure] of Object.entries<Procedure>(PROCEDURES)) {
    app.post(`/ui/api/${name}`, async (request, reply) => {
      requireOwnPage(request);
      const cookies = cookiesOf(request, reply, server.publicUrl);
      const token = cookies.get("session");
      const caller = token ? await server.sessions.userOf(token) : undefined;
      await admit(request, caller);
      const call = await callOf(procedure, { server, caller, cookies, address: request.ip });
      const input = procedure.input.parse(parseJson((request.body as Buffer | undefined) ?? Buffer.alloc(0)));
      return { result: await procedure.run(call, input) };
    });
  }
};

function servePages(app: FastifyInstance): void {
  const assets = readAssets();
  for (const path of ["/", "/ui"]) app.get(path, (_, reply) => reply.redirect("/ui/"));
  app.get<{ Params: { "*": string } }>("/ui/*", ({ params, headers }, reply) => {
    // Any path but an asset's is a page. Assets have their digests in their names.
    const [, name] = /^assets\/(.*)/.exec(params["*"]) ?? [];
    const asset = assets.get(name ?? "index.html");
    if (!asset?.type) throw new Refusal("missing", "There is no such file");
    if (name) void reply.header("cache-control", "public, max-age=31536000, immutable");
    void reply.type(asset.type).header("vary", "accept-encoding");
    return /\bgzip\b/.test(headers["accept-encoding"] ?? "")
      ? reply.header("content-encoding", "gzip").send(asset.gzipped())
      : reply.send(asset.bytes);
  });
}

/** Another site's form cannot set a header, and its scripts may not without a consent that this server never gives. */
function requireOwnPage({ headers }: FastifyRequest): void {
  if (
    headers["x-dnsform-portal"] === undefined ||
    (headers["sec-fetch-site"] ?? "same-origin") !== "same-origin"
  )
    throw new Refusal("forbidden", "Only the portal's own pages may call this");
}

async function callOf({ isOpen }: Procedure, call: OpenCall): Promise<OpenCall> {
  if (isOpen) return call;
  if (!call.caller) throw new Refusal("unauthenticated", "You are not signed in");
  return Object.assign(call, { act: await call.server.as(call.caller) });
}
