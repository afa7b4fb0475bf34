import { Route53 } from "@aws-sdk/client-route-53";
import { CredentialsProviderError, getProfileName, parseKnownFiles } from "@smithy/core/config";
import type { Route53Config } from "../../model/backend-settings/route53";
import { backOff, isLoopback, RateLimit, retry } from "../kit";
import { explain } from "./failures";
import { RequestHandler } from "./request-handler";

export interface Timing {
  /** The first pause between tries. Each later one may be twice as long, up to 32 times this. */
  readonly pauseMs: number;
  readonly requestMs: number;
  readonly inSyncMs: number;
}

export const TIMING: Timing = { pauseMs: 250, requestMs: 30_000, inSyncMs: 600_000 };

const REQUESTS_A_SECOND = 5;
/** A little over a second, since requests do not all take equally long to arrive. */
const SECOND_MS = 1050;
const rateLimits = new Map<string | undefined, RateLimit>();

/** As far as the settings tell. */
export function accountOf({ roleArn, profile }: Route53Config): string | undefined {
  return roleArn?.split(":")[4] ?? profile;
}

/** AWS's limit is the account's, so backends share it. An emulator on this machine has none. */
function rateLimitOf(config: Route53Config): RateLimit | undefined {
  const { endpoint = "" } = config;
  if (URL.canParse(endpoint) && isLoopback(new URL(endpoint))) return undefined;
  const limit = rateLimits.get(accountOf(config)) ?? new RateLimit(REQUESTS_A_SECOND, SECOND_MS);
  rateLimits.set(accountOf(config), limit);
  return limit;
}

/** The SDK reads any other page, such as a proxy's, as a listing of nothing. */
export function checkedPage<Page extends object>(page: Page): Page {
  if (!("HostedZones" in page || "ResourceRecordSets" in page))
    throw new Error("the answer is not a listing");
  return page;
}

/** The SDK with the kit's retries: its own would send a write again without saying that the first may have landed. */
export class Api {
  #client?: Promise<Route53>;

  constructor(
    readonly config: Route53Config,
    readonly timing: Timing,
  ) {}

  /** For requests that are safe to repeat. Throws a `RequestError`. */
  ask<Answer>(action: string, request: (client: Route53) => Promise<Answer>): Promise<Answer> {
    return this.send(action, request, true);
  }

  /** Unless it `isRepeatable`, a request is sent again only while it is throttled. */
  send<Answer>(
    action: string,
    request: (client: Route53) => Promise<Answer>,
    isRepeatable = false,
  ): Promise<Answer> {
    const once = async () => {
      try {
        const client = await (this.#client ??= connect(this.config, this.timing));
        await rateLimitOf(this.config)?.turn();
        return await request(client);
      } catch (error) {
        throw explain(error, action);
      }
    };
    return retry(once, { isRepeatable, pauseMs: this.timing.pauseMs });
  }

  pause(round: number): Promise<void> {
    return backOff(round, this.timing.pauseMs);
  }
}

async function connect(
  { endpoint, profile, roleArn, externalId, ...config }: Route53Config,
  timing: Timing,
): Promise<Route53> {
  // The notice is about later releases of the SDK, and would stand among every plan's warnings.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const settings = await profileSettings(profile);
  // Left to itself, the SDK would end by asking the instance metadata, and fail without an answer.
  const region = config.region ?? (process.env.AWS_REGION || settings?.region || "us-east-1");
  const requestHandler = new RequestHandler(timing.requestMs);
  const clientConfig = { region, endpoint, profile, requestHandler };
  const { fromNodeProviderChain, fromTemporaryCredentials } = await import("@aws-sdk/credential-providers");
  // SSO's clients do not inherit the handler, and would go round the proxy.
  const own = fromNodeProviderChain({ profile, clientConfig: { requestHandler } });
  if (roleArn === undefined) return new Route53({ ...clientConfig, credentials: own, maxAttempts: 1 });
  const credentials = fromTemporaryCredentials({
    params: { RoleArn: roleArn, RoleSessionName: "dnsform", ExternalId: externalId },
    masterCredentials: own,
    clientConfig,
  });
  return new Route53({ ...clientConfig, credentials, maxAttempts: 1 });
}

/** The SDK passes over a profile that it cannot find, and goes on to the machine's own role. */
async function profileSettings(profile: string | undefined) {
  const settings = (await parseKnownFiles({}))[getProfileName({ profile })];
  if (settings || profile === undefined) return settings;
  throw new CredentialsProviderError(`AWS's config and credentials files have no profile "${profile}"`);
}
