import type { ZodType } from "zod";
import { httpFetch } from "../../base/http-fetch";
import { messageOf, type Problem, systemCodeOf } from "../../base/problems";
import { ProxyError } from "../../base/proxy-for";
import type { RateLimit } from "./rate-limit";
import { type FailureKind, RequestFailure, retry } from "./retry";

const TIMEOUT_MS = 30_000;
const NEVER_CONNECTED = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];
const BAD_CERTIFICATE = /CERT|^UNABLE_TO_VERIFY/;
const LONGEST_QUOTE = 300;

/** What an error of the service's means. */
export interface Explanation extends Partial<Pick<Problem, "code" | "fix">> {
  readonly kind?: FailureKind;
  readonly cause?: string;
}

export interface HttpApiOptions {
  /** What messages call it. */
  readonly service: string;
  readonly baseUrl: string;
  /** Asked for each request, so that a token can be renewed. */
  readonly headers: () => Record<string, string> | Promise<Record<string, string>>;
  readonly rateLimit?: RateLimit;
  /** `body` is the JSON of the answer, or else its text. What this leaves out is judged by the status. */
  readonly explain?: (status: number, body: unknown) => Explanation | undefined;
}

export interface ApiRequest<Answer> {
  /** Completes "could not". */
  readonly action: string;
  readonly method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** After the base URL. A whole URL, such as that of a next page, must have the same origin. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string | number | undefined>>;
  readonly headers?: Record<string, string>;
  readonly body?: unknown;
  /** Any other answer, such as a proxy's page, is a failure and not an empty listing. */
  readonly answer: ZodType<Answer>;
}

/** A JSON API, by way of the environment's proxy. It waits while throttled, and repeats only a GET whose answer was lost. */
export class HttpApi {
  constructor(private readonly options: HttpApiOptions) {}

  /** Throws a `RequestFailure`. */
  send<Answer>(request: ApiRequest<Answer>): Promise<Answer> {
    return retry(() => this.#sendOnce(request), { isRepeatable: (request.method ?? "GET") === "GET" });
  }

  /** As `send`, but gives nothing for a 404. */
  async find<Answer>(request: ApiRequest<Answer>): Promise<Answer | undefined> {
    try {
      return await this.send(request);
    } catch (error) {
      if (error instanceof RequestFailure && error.answer.status === 404) return undefined;
      throw error;
    }
  }

  async #sendOnce<Answer>(request: ApiRequest<Answer>): Promise<Answer> {
    const { response, body } = await this.#exchange(request);
    const { status, headers } = response;
    if (!response.ok) {
      const explanation = { ...byStatus(status), cause: quote(status, body) };
      const answer = { status, body, waitMs: waitAskedIn(headers) };
      throw this.#failure(request, explanation, this.options.explain?.(status, body), answer);
    }
    const parsed = request.answer.safeParse(body);
    if (parsed.success) return parsed.data;
    throw this.#failure(request, {
      ...UNREACHABLE,
      code: "InvalidAnswer",
      cause: "the answer is not the API's",
    });
  }

  async #exchange(request: ApiRequest<unknown>): Promise<{ response: Response; body: unknown }> {
    const { method = "GET", body } = request;
    const url = this.#urlOf(request);
    const type: Record<string, string> = body === undefined ? {} : { "content-type": "application/json" };
    const headers = {
      accept: "application/json",
      ...type,
      ...(await this.#ownHeaders()),
      ...request.headers,
    };
    await this.options.rateLimit?.turn();
    try {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const response = await httpFetch(url, { method, headers, body: JSON.stringify(body), signal });
      return { response, body: jsonOrText(await response.text()) };
    } catch (error) {
      throw this.#failure(request, unanswered(error));
    }
  }

  /** Node would quote a header that it cannot send, secret and all. */
  async #ownHeaders(): Promise<Record<string, string>> {
    const headers = await this.#credentials();
    if (Object.values(headers).every((value) => /^[ -~]*$/.test(value.trim()))) return headers;
    throw new RequestFailure("refused", {
      code: "InvalidCredentials",
      message: `the credentials for ${this.options.service} hold a line break or a character outside ASCII`,
      fix: "copy them again",
    });
  }

  /** However the call for a token failed, the request itself was not sent, and that call's status is not the API's. */
  async #credentials(): Promise<Record<string, string>> {
    try {
      return await this.options.headers();
    } catch (error) {
      const { problems } = Object(error) as { problems?: Problem[] };
      throw Array.isArray(problems) ? new RequestFailure("refused", problems) : error;
    }
  }

  #urlOf(request: ApiRequest<unknown>): URL {
    const { path, query = {} } = request;
    const { baseUrl } = this.options;
    // Node's own errors would quote the URL.
    if (!/^https?:\/\/[^/@]+(?:\/|$)/i.test(baseUrl) || !URL.canParse(baseUrl)) {
      const [cause, fix] = ["its address is not valid", "give an http or https URL without a password"];
      throw this.#failure(request, { kind: "refused", code: "InvalidValue", cause, fix });
    }
    const url = new URL(URL.canParse(path) ? path : baseUrl.replace(/\/$/, "") + path);
    if (url.origin !== new URL(baseUrl).origin) {
      const cause = `its answer leads to ${url.origin}, which must not get the credentials`;
      throw this.#failure(request, { ...UNREACHABLE, kind: "refused", code: "InvalidAnswer", cause });
    }
    for (const [key, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(key, String(value));
    return url;
  }

  #failure(
    { action }: ApiRequest<unknown>,
    usual: Required<Explanation>,
    { kind = usual.kind, code = usual.code, cause = usual.cause, fix = usual.fix }: Explanation = {},
    answer?: RequestFailure["answer"],
  ): RequestFailure {
    const message = `${this.options.service} could not ${action}: ${cause}`;
    return new RequestFailure(kind, { code, message, fix }, answer);
  }
}

const UNREACHABLE = {
  kind: "lost",
  code: "ServerUnreachable",
  fix: "check the network and the backend's address, and run again",
} as const;

function byStatus(status: number): Required<Omit<Explanation, "cause">> {
  const refused = (code: string, fix: string) => ({ kind: "refused", code, fix }) as const;
  if (status === 401) return refused("InvalidCredentials", "check or renew the backend's credentials");
  if (status === 403) return refused("AccessDenied", "give the backend's credentials that right");
  if (status === 409 || status === 412) return { kind: "conflict", code: "Conflict", fix: "plan again" };
  if (status === 429)
    return { kind: "throttled", code: "Throttled", fix: "run again when fewer clients share the account" };
  if (status < 400) return { ...UNREACHABLE, kind: "refused" };
  return status < 500 ? refused("UpdateRefused", "correct that and run again") : UNREACHABLE;
}

/** Why a request got no answer, and whether it may have arrived. */
export function unanswered(error: unknown): Required<Explanation> {
  if (error instanceof ProxyError) return { ...error.problem, kind: "refused", cause: error.problem.message };
  // "fetch failed" says nothing.
  const cause = (error as Error).cause ?? error;
  const code = systemCodeOf(cause) ?? "";
  const kind = NEVER_CONNECTED.includes(code) || BAD_CERTIFICATE.test(code) ? "refused" : "lost";
  return { ...UNREACHABLE, kind, cause: messageOf(cause) || code };
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function quote(status: number, body: unknown): string {
  const text = (typeof body === "string" ? body : JSON.stringify(body)).replace(/\s+/g, " ");
  // Between words, since half a secret would not be recognised and hidden.
  const shown = text.length > LONGEST_QUOTE ? text.slice(0, LONGEST_QUOTE).replace(/[^ "]*$/, "...") : text;
  return `HTTP ${status} ${shown}`.trim();
}

/** Retry-After is seconds or a date (RFC 9110 section 10.2.3). */
function waitAskedIn(headers: Headers): number | undefined {
  const text = headers.get("retry-after") ?? "";
  const ms = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}
