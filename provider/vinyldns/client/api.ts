import { setTimeout as pause } from "node:timers/promises";
import { escapeUri } from "@smithy/core/protocols";
import { z } from "zod";
import { httpFetch } from "../../base/http-fetch";
import { messageOf, systemCodeOf, UserError } from "../../base/problems";
import { ProxyError } from "../../base/proxy-for";
import { type Dialect, DNSFORM, VINYLDNS } from "./dialect";
import type { Endpoint } from "./endpoint";
import { ApiRefusal, NoAnswer } from "./failures";
import { signedHeaders } from "./signed-headers";

const REQUEST_MS = 120_000;
const RETRY_PAUSES_MS = [100, 200, 400, 800, 1600, 3200];
/** Failures that come before any byte of the request is sent. */
const NOT_SENT = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;
const BAD_CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|^ERR_SSL/;

export type ApiQuery = Readonly<Record<string, string | number | boolean | undefined>>;

export interface ApiCall {
  readonly method: "GET" | "POST" | "PUT" | "DELETE";
  /** The path's segments. */
  readonly path: readonly string[];
  readonly query?: ApiQuery;
  readonly body?: object;
  /** What the call is for, as words that follow "to". */
  readonly purpose: string;
}

/** Signed calls of a VinylDNS API. */
export class Api {
  #isDnsform?: boolean;

  constructor(readonly endpoint: Endpoint) {}

  get<Answer>(schema: z.ZodType<Answer>, call: Omit<ApiCall, "method">): Promise<Answer> {
    return this.send(schema, { ...call, method: "GET" });
  }

  /** Gives nothing for a 404. */
  find<Answer>(schema: z.ZodType<Answer>, call: Omit<ApiCall, "method">): Promise<Answer | undefined> {
    return this.get(schema, call).catch((error: unknown) => {
      if (error instanceof ApiRefusal && error.status === 404) return undefined;
      throw error;
    });
  }

  /** The items under `key`, of page after page. */
  async *list<Item>(key: string, item: z.ZodType<Item>, call: Omit<ApiCall, "method">): AsyncIterable<Item> {
    for await (const page of this.pages(key, item, call)) yield* page;
  }

  async *pages<Item>(
    key: string,
    item: z.ZodType<Item>,
    call: Omit<ApiCall, "method">,
  ): AsyncIterable<Item[]> {
    const schema = z.object({ [key]: z.array(item), nextId: z.union([z.string(), z.number()]).nullish() });
    const seen = new Set<string | number>();
    for (let startFrom: string | number | undefined; ;) {
      const page = await this.get(schema, { ...call, query: { ...call.query, startFrom } });
      yield page[key] as Item[];
      startFrom = (page.nextId as string | number | null) ?? undefined;
      if (!startFrom) return;
      if (seen.has(startFrom)) throw new UserError(this.#strange(call, "its pages go round in a circle"));
      seen.add(startFrom);
    }
  }

  /** Whether the server takes what only dnsform's does. */
  async isDnsform(): Promise<boolean> {
    const status = z.object({ server: z.string().optional() });
    const call = { path: ["status"], purpose: "show its status" };
    return (this.#isDnsform ??= (await this.get(status, call)).server === "dnsform");
  }

  async dialect(): Promise<Dialect> {
    return (await this.isDnsform()) ? DNSFORM : VINYLDNS;
  }

  /** A write is sent again only if the server cannot have acted on it. Otherwise it throws `NoAnswer`. */
  async send<Answer>(schema: z.ZodType<Answer>, call: ApiCall): Promise<Answer> {
    const isPlain = call.path.every((text) => DNSFORM.segment(text) === VINYLDNS.segment(text));
    const path = call.path.map((isPlain ? DNSFORM : await this.dialect()).segment).join("/");
    for (let tries = 0; ; tries++) {
      try {
        return await this.#once(schema, call, path);
      } catch (error) {
        const harmless =
          error instanceof NoAnswer
            ? call.method === "GET" || !error.mayHaveActed
            : error instanceof ApiRefusal && error.status === 429;
        const wait = RETRY_PAUSES_MS[tries];
        if (!harmless || wait === undefined) throw error;
        await pause(wait * (0.75 + Math.random() / 2));
      }
    }
  }

  async #once<Answer>(schema: z.ZodType<Answer>, call: ApiCall, path: string): Promise<Answer> {
    const { method, query = {}, purpose } = call;
    const base = this.endpoint.url;
    // Escaped as the signer does it, so that what is sent is what is signed.
    const pairs = Object.entries(query).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}=${escapeUri(String(value))}`,
    );
    const url = new URL(`${base}/${path}${pairs.length > 0 ? "?" : ""}${pairs.join("&")}`);
    const body = call.body && JSON.stringify(call.body);
    const headers = await signedHeaders(this.endpoint, method, url, body);
    let status: number, text: string;
    try {
      const signal = AbortSignal.timeout(REQUEST_MS);
      const response = await httpFetch(url, { method, headers, body, signal });
      [status, text] = [response.status, await response.text()];
    } catch (error) {
      if (error instanceof ProxyError)
        throw error.mayPass ? new NoAnswer(base, purpose, error.problem.message, false) : error;
      const cause = (error as { cause?: unknown }).cause ?? error;
      const code = systemCodeOf(cause) ?? "";
      if (!BAD_CERTIFICATE.test(code))
        throw new NoAnswer(base, purpose, messageOf(cause) || code, !NOT_SENT.test(code));
      throw new UserError({
        code: "EndpointNotTrusted",
        message: `there is no trusted TLS connection to ${base}: ${messageOf(cause)}`,
        fix: "check the URL, or name its authority's PEM file in NODE_EXTRA_CA_CERTS",
      });
    }
    if (status >= 500) throw new NoAnswer(base, purpose, `HTTP ${status}`, true);
    const answer = parse(
      text.replaceAll(this.endpoint.secretKey.reveal(), (key) => (status < 300 ? key : "[secret]")),
    );
    if (status >= 400) throw new ApiRefusal(status, purpose, answer);
    if (status >= 300) throw new UserError(this.#strange(call, "it redirects, and no redirect is followed"));
    const parsed = schema.safeParse(answer);
    if (parsed.success) return parsed.data;
    const cause = `${parsed.error.issues[0]?.path.join(".") || "its answer"} is not as VinylDNS has it`;
    throw method === "GET"
      ? new UserError(this.#strange(call, cause))
      : new NoAnswer(base, purpose, cause, true);
  }

  #strange({ purpose }: Pick<ApiCall, "purpose">, cause: string) {
    return {
      code: "UnexpectedAnswer",
      message: `${this.endpoint.url} was asked to ${purpose}, but ${cause}`,
      fix: "check that the endpoint is the API's own URL",
    };
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text, (_, value: unknown) => value ?? undefined);
  } catch {
    return text;
  }
}
