import { buildQueryString, type HttpRequest, HttpResponse } from "@smithy/core/protocols";
import { NodeHttpHandler } from "@smithy/node-http-handler";
import { httpFetch, proxyFor } from "../kit";

/** The SDK's own way to send, which knows no proxy, for all but the requests that have one. */
export class RequestHandler extends NodeHttpHandler {
  constructor(private readonly requestMs: number) {
    super({
      connectionTimeout: 5000,
      requestTimeout: requestMs,
      socketTimeout: requestMs,
      throwOnRequestTimeout: true,
    });
  }

  override async handle(...call: Parameters<NodeHttpHandler["handle"]>) {
    const [request] = call;
    const url = urlOf(request);
    if (!proxyFor(url)) return super.handle(...call);
    try {
      const answer = await httpFetch(url, {
        method: request.method,
        headers: request.headers,
        body: request.body as string | undefined,
        signal: AbortSignal.timeout(this.requestMs),
      });
      const [headers, body] = [Object.fromEntries(answer.headers), Buffer.from(await answer.arrayBuffer())];
      return { response: new HttpResponse({ statusCode: answer.status, headers, body }) };
    } catch (error) {
      // "fetch failed" says nothing.
      throw (error as Error).cause ?? error;
    }
  }
}

function urlOf({ protocol, hostname, port, path, query }: HttpRequest): URL {
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}${path}`);
  url.search = buildQueryString(query);
  return url;
}
