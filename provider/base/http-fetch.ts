import { ProxyError, proxyFor } from "./proxy-for";

export interface HttpRequest {
  readonly method: string;
  readonly headers?: Record<string, string>;
  readonly body?: string;
  readonly signal: AbortSignal;
}

/**
 * `fetch`, by way of the environment's proxy. Every HTTP request of dnsform's goes through here, and follows no
 * redirect. What goes wrong at the proxy is thrown as a `ProxyError`.
 */
export async function httpFetch(url: URL, request: HttpRequest): Promise<Response> {
  const proxy = proxyFor(url);
  const init = { ...request, redirect: "manual" } as const;
  if (!proxy) return fetch(url, init);
  const { fetchThrough } = await import("./fetch-through");
  return fetchThrough(proxy, url, init).catch((error: unknown) => {
    const { cause } = error as { cause?: unknown };
    throw cause instanceof ProxyError ? cause : error;
  });
}
