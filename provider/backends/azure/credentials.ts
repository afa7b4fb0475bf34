import type { AccessToken, DefaultAzureCredentialOptions, TokenCredential } from "@azure/identity";
import { BackendError, httpFetch, loadPeer } from "../kit";

const TIMEOUT_MS = 30_000;
const RENEW_BEFORE_MS = 120_000;
/** Trying the whole chain takes seconds, and each zone of a run would do so again. */
const KEEP_FAILURE_MS = 10_000;

type HttpClient = NonNullable<DefaultAzureCredentialOptions["httpClient"]>;
type HttpHeaders = Parameters<HttpClient["sendRequest"]>[0]["headers"];

/** Gives tokens from `DefaultAzureCredential`, and asks it only when the last is about to expire. */
export function tokenSource(scope: string): () => Promise<string> {
  let credential: TokenCredential | undefined;
  let latest: Promise<string> | undefined;
  let goodUntil = 0;
  const renew = async () => {
    goodUntil = Infinity;
    try {
      const identity = await loadPeer("@azure/identity", () => import("@azure/identity"));
      credential ??= new identity.DefaultAzureCredential({ httpClient });
      const { token, expiresOnTimestamp } = (await credential.getToken(scope)) as AccessToken;
      goodUntil = expiresOnTimestamp - RENEW_BEFORE_MS;
      return token;
    } catch (error) {
      goodUntil = Date.now() + KEEP_FAILURE_MS;
      throw error instanceof BackendError ? error : noToken(error as Error);
    }
  };
  return () => (latest && Date.now() < goodUntil ? latest : (latest = renew()));
}

function noToken({ message }: Error): BackendError {
  return new BackendError({
    code: "InvalidCredentials",
    message: `Azure gave no access token: ${message.replace(/\s+/g, " ").replace(/\. ?$/, "")}`,
    fix: "run az login, set AZURE_TENANT_ID, AZURE_CLIENT_ID and AZURE_CLIENT_SECRET, or set the backend's token",
  });
}

/** The library's own client reads the proxy variables by other rules, and would ask the proxy for a managed identity. */
const httpClient: HttpClient = {
  async sendRequest(request) {
    const url = new URL(request.url);
    const init = {
      method: request.method,
      headers: request.headers.toJSON(),
      body: request.body as string | undefined,
      signal: AbortSignal.timeout(request.timeout || TIMEOUT_MS),
    };
    // Only the machine's own identity service is asked without TLS.
    const sent =
      url.protocol === "http:" ? fetch(url, { ...init, redirect: "manual" }) : httpFetch(url, init);
    const response = await sent.catch((error: unknown) => {
      // "fetch failed" says nothing.
      throw (error as Error).cause ?? error;
    });
    return {
      request,
      status: response.status,
      headers: headersOf(response),
      bodyAsText: await response.text(),
    };
  },
};

function headersOf(response: Response): HttpHeaders {
  const headers = new Map<string, string>();
  response.headers.forEach((value, name) => headers.set(name, value));
  return {
    get: (name) => headers.get(name.toLowerCase()),
    has: (name) => headers.has(name.toLowerCase()),
    set: (name, value) => void headers.set(name.toLowerCase(), String(value)),
    delete: (name) => void headers.delete(name.toLowerCase()),
    toJSON: () => Object.fromEntries(headers),
    [Symbol.iterator]: () => headers.entries(),
  };
}
