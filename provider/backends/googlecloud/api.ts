import type { GooglecloudConfig } from "../../model/backend-settings/googlecloud";
import { type Explanation, type HostContext, HttpApi, z } from "../kit";
import { defaultCredentials } from "./default-credentials";

const errorSchema = z.object({
  error: z.object({
    message: z.string(),
    errors: z.array(z.object({ reason: z.string().optional() })).default([]),
  }),
});

const THROTTLED = { kind: "throttled", code: "Throttled", fix: "run again in a minute" } as const;
const OVER_QUOTA = {
  kind: "refused",
  code: "QuotaExceeded",
  fix: "remove what is not needed, or ask Google to raise the project's Cloud DNS quota",
} as const;

/** Google answers 403 to all of these, as it does to a lack of rights. */
const BY_REASON = new Map<string | undefined, Explanation>([
  ["rateLimitExceeded", THROTTLED],
  ["userRateLimitExceeded", THROTTLED],
  ["quotaExceeded", OVER_QUOTA],
  ["dailyLimitExceeded", OVER_QUOTA],
  ["accessNotConfigured", { fix: "run gcloud services enable dns.googleapis.com for that project" }],
  [
    "forbidden",
    { fix: "check project, and give the credentials roles/dns.admin, or roles/dns.reader to plan" },
  ],
]);

/** Its paths start after the project's. */
export function openApi(config: GooglecloudConfig, { secret }: HostContext): HttpApi {
  const { endpoint = "https://dns.googleapis.com", project, token } = config;
  return new HttpApi({
    service: "Cloud DNS",
    baseUrl: `${endpoint.replace(/\/$/, "")}/dns/v1/projects/${project}`,
    headers: token ? () => ({ authorization: `Bearer ${secret(token)}` }) : defaultCredentials(project),
    explain(status, body) {
      const { error } = errorSchema.safeParse(body).data ?? {};
      const fix = status === 401 && token ? "give token a new access token; one lasts an hour" : undefined;
      return error && { cause: error.message, fix, ...BY_REASON.get(error.errors[0]?.reason) };
    },
  });
}
