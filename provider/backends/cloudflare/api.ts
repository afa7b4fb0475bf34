import type { CloudflareConfig } from "../../model/backend-settings/cloudflare";
import { BackendError, type HostContext, HttpApi, RateLimit, z } from "../kit";

const BASE_URL = "https://api.cloudflare.com/client/v4";
const REQUESTS = 1200;
/** Five minutes, and a little for requests that arrive late. */
const SPAN_MS = 305_000;

const BAD_CREDENTIALS = [6003, 9103, 9106, 9109];
/** A record that is gone, or one that has come to be in the way. */
const CONFLICTS = [81044, 81053, 81054, 81057, 81058];
const RECORD_QUOTA = 81045;

const fault = z.object({ code: z.number(), message: z.string() });
const failure = z.object({ errors: z.array(fault.extend({ error_chain: z.array(fault).nullish() })).min(1) });

export function answerOf<Result>(result: z.ZodType<Result>) {
  return z.object({ success: z.literal(true), result });
}

export function pageOf<Item>(item: z.ZodType<Item>) {
  const info = z.object({ total_count: z.number(), total_pages: z.number() });
  return answerOf(z.array(item)).extend({ result_info: info });
}

export function connectApi(config: CloudflareConfig, context: HostContext): HttpApi {
  return new HttpApi({
    service: "Cloudflare",
    baseUrl: config.endpoint ?? BASE_URL,
    headers: () => credentials(config, context),
    rateLimit: new RateLimit(REQUESTS, SPAN_MS),
    explain,
  });
}

function credentials({ token }: CloudflareConfig, { secret }: HostContext): Record<string, string> {
  const { CLOUDFLARE_API_TOKEN, CLOUDFLARE_API_KEY, CLOUDFLARE_EMAIL } = process.env;
  if (token ?? CLOUDFLARE_API_TOKEN)
    return { authorization: `Bearer ${secret(token ?? { env: "CLOUDFLARE_API_TOKEN" })}` };
  if (CLOUDFLARE_API_KEY && CLOUDFLARE_EMAIL)
    return { "x-auth-email": CLOUDFLARE_EMAIL, "x-auth-key": secret({ env: "CLOUDFLARE_API_KEY" }) };
  throw new BackendError({
    code: "MissingSecret",
    message: "there is no token for Cloudflare",
    fix: "set CLOUDFLARE_API_TOKEN, or give the backend token: { env: VARIABLE }",
  });
}

function explain(status: number, body: unknown) {
  const errors = failure.safeParse(body).data?.errors.flatMap((one) => [one, ...(one.error_chain ?? [])]);
  if (!errors) return undefined;
  const cause = errors.map(({ code, message }) => `${message.replace(/\.$/, "")} (${code})`).join(": ");
  const has = (codes: readonly number[]) => errors.some(({ code }) => codes.includes(code));
  if (status === 429 || status >= 500) return { cause };
  if (has(CONFLICTS)) return { cause, kind: "conflict", code: "Conflict", fix: "plan again" } as const;
  if (has([RECORD_QUOTA]))
    return { cause, code: "QuotaExceeded", fix: "delete some records, or move the zone to a larger plan" };
  if (status === 401 || has(BAD_CREDENTIALS))
    return {
      cause,
      code: "InvalidCredentials",
      fix: "check the token, its expiry, its rights and its address filter",
    };
  if (status !== 403) return { cause };
  return { cause, fix: "give the token Zone Read and DNS Edit for this zone, and Zone Edit to create zones" };
}
