import type { AddressInfo } from "node:net";
import rateLimit from "@fastify/rate-limit";
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { systemCodeOf, UserError } from "../../base/problems";
import { formatServerAddress, type ServerAddress } from "../../dns/server-address";
import type { User } from "../../model/user";
import { Refusal } from "../../server/refusal";
import { type Server, SetRefusal } from "../../server/server";
import { parseJson } from "./body";
import { observeRequest } from "./metrics";
import { Query } from "./query";
import type { Route } from "./route";
import { ROUTES } from "./routes";
import { wordSetRefusal } from "./set-errors";
import { failed, readSignature } from "./signature";
import { statusOf } from "./status-of";

const REQUEST_TIMEOUT_MS = 30_000;

/** More routes on the same listener. `admit` names a request's user for the log, and counts it against the rate limit. */
export type Door = (
  app: FastifyInstance,
  server: Server,
  admit: (request: FastifyRequest, caller: User | undefined) => Promise<void>,
) => Promise<void>;

export interface ListenOptions {
  readonly listen: ServerAddress;
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly maxBody: number;
  /** Requests a second, for each user, and for each address whose requests are not signed properly. */
  readonly rateLimit: number;
  /** In seconds. */
  readonly clockWindow: number;
  /** The addresses or ranges whose X-Forwarded-For and X-Forwarded-Proto are believed. */
  readonly trustProxy?: string[];
}

/** Serves the routes. `close` lets the requests under way finish. */
export async function listenOn(
  server: Server,
  options: ListenOptions,
  portal: Door,
): Promise<{ url: string; close(): Promise<void> }> {
  const { listen, tls, maxBody: bodyLimit, trustProxy } = options;
  const settings = {
    bodyLimit,
    trustProxy,
    requestTimeout: REQUEST_TIMEOUT_MS,
    exposeHeadRoutes: false,
    routerOptions: { maxParamLength: 2048 },
  };
  const app = (tls ? fastify({ ...settings, https: tls }) : fastify(settings)) as FastifyInstance;
  await app.register(rateLimit, { global: false });
  const callers = new WeakMap<FastifyRequest, User>();
  const keyGenerator = (request: FastifyRequest) =>
    callers.has(request) ? `user ${callers.get(request)?.id}` : request.ip;
  const limiter = app.createRateLimit({ max: options.rateLimit, timeWindow: 1000, keyGenerator });
  const count = async (request: FastifyRequest) => {
    const verdict = await limiter(request);
    if (!verdict.isAllowed && verdict.isExceeded)
      throw new UserError({ code: "TooManyRequests", message: "Too many requests" });
  };

  // The signature covers the body's bytes, and the Python client sends some with every method.
  app.addHttpMethod("GET", { hasBody: true, overrideExisting: true });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_, body, done) => done(null, body));

  const answer = async (route: Route, request: FastifyRequest) => {
    if ("unsigned" in route) return count(request).then(() => route.unsigned(server));
    const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
    try {
      callers.set(request, await authenticate(request, bytes, server, options));
    } finally {
      await count(request);
    }
    const param = (name: string) => (request.params as Record<string, string>)[name] ?? "";
    const [caller, query] = [callers.get(request) as User, new Query(request.url)];
    return route.handle({
      server,
      caller,
      act: await server.as(caller),
      param,
      query,
      body: () => parseJson(bytes),
    });
  };
  for (const route of ROUTES) {
    app.route({
      method: route.method,
      url: route.path,
      handler: async (request, reply) => send(reply, route.status ?? 200, await answer(route, request)),
    });
  }
  app.setNotFoundHandler((request, reply) => {
    const url = request.url.split("?")[0] ?? "";
    const methods = ["GET", "POST", "PUT", "DELETE"].filter((method) => app.findRoute({ method, url }));
    if (methods.length === 0) return send(reply, 404, `The requested path [${url}] does not exist.`);
    return send(
      reply.header("allow", methods.join(", ")),
      405,
      `HTTP method not allowed, supported methods: ${methods.join(", ")}`,
    );
  });
  app.setErrorHandler((error, _, reply) => sendError(reply, error, server));
  app.addHook("onResponse", (request, reply, done) => {
    const { method, ip, url, routeOptions } = request;
    const fields = {
      method,
      path: url.split("?")[0],
      status: reply.statusCode,
      ms: Math.round(reply.elapsedTime),
      user: callers.get(request)?.userName,
      ip,
    };
    server.log("info", "request", fields);
    observeRequest(
      routeOptions.url ? `${method} ${routeOptions.url}` : "other",
      reply.statusCode,
      reply.elapsedTime,
    );
    done();
  });

  await app.register((scope) =>
    portal(scope, server, (request, caller) => {
      if (caller) callers.set(request, caller);
      return count(request);
    }),
  );

  await app.listen(listen).catch((error: unknown) => {
    const message = `cannot listen on ${formatServerAddress(listen)} (${systemCodeOf(error)})`;
    throw new UserError({ code: "CannotListen", message, fix: "give --listen a free port of this machine" });
  });
  const address = { ...listen, port: (app.server.address() as AddressInfo).port };
  return { url: `${tls ? "https" : "http"}://${formatServerAddress(address)}`, close: () => app.close() };
}

/** That an account is locked is told only to whoever holds its secret. */
async function authenticate(
  { method, url, headers }: FastifyRequest,
  body: Buffer,
  server: Server,
  { clockWindow }: ListenOptions,
): Promise<User> {
  const signature = readSignature({ method, url, headers, body });
  const account = await server.credentials(signature.accessKey);
  if (!account) throw failed(`Account with accessKey ${signature.accessKey} specified was not found`);
  signature.verify(account.secret, clockWindow);
  if (account.user.locked)
    throw new Refusal(
      "forbidden",
      `Authentication Failed: Account with username ${account.user.userName} is locked`,
    );
  return account.user;
}

function sendError(reply: FastifyReply, error: unknown, server: Server): FastifyReply {
  if (error instanceof SetRefusal) return sendError(reply, wordSetRefusal(error), server);
  const { status, message } = statusOf(error, server);
  if (status === 429) void reply.header("retry-after", 1);
  return send(reply, status, (error instanceof Refusal && error.body) || message);
}

function send(reply: FastifyReply, status: number, body: object | string): FastifyReply {
  const type = typeof body === "string" ? "text/plain; charset=utf-8" : "application/json";
  return reply.code(status).type(type).header("x-content-type-options", "nosniff").send(body);
}
