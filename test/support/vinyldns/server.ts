import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { signedCall } from "../serve";
import { BATCH_ROUTES } from "./batch-routes";
import { GROUP_ROUTES, holds } from "./group-routes";
import { RECORD_ROUTES } from "./record-routes";
import { ensure, Refusal } from "./refusal";
import { authenticate } from "./signature";
import { ZONE_ROUTES } from "./zone-routes";

const ROUTES = Object.entries({ ...GROUP_ROUTES, ...BATCH_ROUTES, ...ZONE_ROUTES, ...RECORD_ROUTES });

/**
 * A double of VinylDNS 0.21.6 in front of a real BIND, written from its source. It has the routes that an endpoint
 * uses, and shares no code with `dnsform serve`.
 */
export async function startVinylDns(bind, { maxBatchSize = 1000, reviewNames = [], dottedZones = [] } = {}) {
  let queue = Promise.resolve();
  const enqueue = (work) => (queue = queue.then(work));
  const stored = { users: [], groups: [], zones: [], batches: [], late: [] };
  const state = { bind, maxBatchSize, reviewNames, dottedZones, enqueue, ...stored };
  const server = createServer(async (request, response) => {
    const { status, body } = answer(request, await text(request), state);
    const isText = typeof body === "string";
    response.writeHead(status, { "content-type": isText ? "text/plain" : "application/json" });
    response.end(isText ? body : JSON.stringify(body));
    // A batch's sets are stored after so many lists, and not after a time, so that no test has to be quick.
    if (/\/recordsets(?:\?|$)/.test(request.url))
      for (const late of state.late) if (--late.staleLists === 0) late.commit();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    /** Takes the flags of `dnsform user create`. */
    user(userName, ...flags) {
      const keys = { id: randomUUID(), accessKey: randomUUID(), secretKey: randomUUID() };
      state.users.push({
        ...keys,
        userName,
        isSuper: flags.includes("--super"),
        isSupport: flags.includes("--support"),
      });
      return { ...keys, call: (method, path, body?) => signedCall(url, keys, method, path, body) };
    },
    stop: () => (server.close().closeAllConnections(), queue),
  };
}

function answer(request, body, state) {
  const { method } = request;
  const { pathname, searchParams: query } = new URL(request.url, "http://127.0.0.1");
  if (pathname === "/status") return { status: 200, body: { processingDisabled: false, version: "0.21.6" } };
  const segments = pathname.split("/").slice(1).map(decodeURIComponent);
  try {
    const [handle, params] = ensure(route(method, segments), 404, "The requested path does not exist.");
    const signer = authenticate(request, { segments, query, body }, state.users);
    const groupIds = state.groups.filter(({ members }) => holds(members, signer)).map(({ id }) => id);
    const given = { query: Object.fromEntries(query), body: body ? JSON.parse(body) : undefined };
    const status = method !== "GET" && segments[0] === "zones" ? 202 : 200;
    return { status, body: handle({ state, user: { ...signer, groupIds }, ...given }, ...params) };
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

function route(method, segments) {
  for (const [pattern, handle] of ROUTES) {
    const [verb, ...parts] = pattern.split(/ ?\//);
    const fits =
      parts.length === segments.length && parts.every((part, at) => ["*", segments[at]].includes(part));
    if (verb === method && fits) return [handle, segments.filter((_, at) => parts[at] === "*")];
  }
  return undefined;
}
