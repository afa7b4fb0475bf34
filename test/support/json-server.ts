import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { LOOPBACK } from "./ports";

export interface JsonRequest {
  readonly method: string;
  readonly path: string;
  readonly query: Record<string, string>;
  readonly headers: IncomingHttpHeaders;
  /** Its JSON, or else its text. */
  readonly body;
}

/** A handler returns one, or throws one. A body that is a string is sent as a web page. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body?: unknown,
    readonly headers: Record<string, string> = {},
  ) {}
}

/** An answer in place of the work, a connection cut before or after the work, or a proxy's page. */
export type Fault = Reply | "cutBefore" | "cutAfter" | "page";

/** What the doubles of JSON APIs share. Whatever `handle` gives that is no `Reply` is the body of a 200. */
export async function startJsonServer(handle: (request: JsonRequest) => unknown) {
  const answer = async (request: JsonRequest): Promise<Reply> => {
    try {
      const result = await handle(request);
      return result instanceof Reply ? result : new Reply(200, result);
    } catch (error) {
      return error instanceof Reply ? error : new Reply(400, `the double failed: ${error.stack}`);
    }
  };
  const server = createServer(async (incoming, response) => {
    const { pathname: path, searchParams } = new URL(incoming.url, json.url);
    const { method, headers } = incoming;
    const body = jsonOrText(await text(incoming));
    const request = { method, path, query: Object.fromEntries(searchParams), headers, body };
    json.requests.push(request);
    const fault = json.fault(request);
    if (fault === "cutAfter") await answer(request);
    if (fault === "cutBefore" || fault === "cutAfter") return response.destroy();
    const reply = fault === "page" ? new Reply(200, "<h1>Sign in</h1>") : fault || (await answer(request));
    const isPage = typeof reply.body === "string";
    response
      .writeHead(reply.status, {
        "content-type": isPage ? "text/html" : "application/json",
        ...reply.headers,
      })
      .end(isPage ? reply.body : JSON.stringify(reply.body));
  });
  // A busy test may leave a connection idle for longer than Node would keep it.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, LOOPBACK), "listening");

  const json = {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    requests: [] as JsonRequest[],
    /** Called before each request is served. */
    fault: (() => undefined) as (request: JsonRequest) => Fault | false | void,
    /** Gives the next requests that match these faults, one each. */
    failNext(matches: (request: JsonRequest) => boolean, ...faults: Fault[]) {
      json.fault = (request) => matches(request) && faults.shift();
    },
    /** Forgets the log and the faults. */
    reset() {
      json.requests.length = 0;
      json.fault = () => undefined;
    },
    async stop() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
  return json;
}

function jsonOrText(body: string) {
  try {
    return JSON.parse(body);
  } catch {
    return body || undefined;
  }
}
