import { messageOf, type Problem, systemCodeOf, UserError } from "../../base/problems";
import { ProxyError } from "../../base/proxy-for";

const THROTTLES = ["Throttling", "ThrottlingException", "PriorRequestNotComplete", "RequestLimitExceeded"];
const NEVER_CONNECTED = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"];
const BAD_CREDENTIALS = /^(?:InvalidClientTokenId|SignatureDoesNotMatch|ExpiredToken|UnrecognizedClient)/;

/** A request that failed. `reason` is the API's name for the error. */
export class RequestError extends UserError {
  constructor(
    readonly reason: string,
    /** Only a `lost` request may have taken effect. */
    readonly kind: "throttled" | "refused" | "lost",
    problem: Problem,
  ) {
    super(problem);
  }
}

/** `action` completes "could not". */
export function explain(error: unknown, action: string): RequestError {
  const { name = "Error", $metadata } = error as { name?: string; $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode ?? 0;
  const fail = (kind: RequestError["kind"], code: string, fix: string, cause = causeOf(error)) =>
    new RequestError(name, kind, { code, message: `Route 53 could not ${action}: ${cause}`, fix });

  if (error instanceof ProxyError)
    return fail("refused", error.problem.code, error.problem.fix, error.problem.message);
  if (THROTTLES.includes(name) || status === 429) {
    return fail(
      "throttled",
      "Throttled",
      "run again when fewer clients share the account's five requests a second",
    );
  }
  if (name === "CredentialsProviderError" || name === "TokenProviderError") {
    return fail(
      "refused",
      "MissingCredentials",
      "set profile on the backend to one that has credentials, or give the AWS SDK credentials in its environment",
    );
  }
  if (BAD_CREDENTIALS.test(name)) {
    // AWS quotes the signed request here, session token included.
    return fail("refused", "InvalidCredentials", "renew the AWS credentials, and check the clock", name);
  }
  if (status === 403)
    return fail(
      "refused",
      "AccessDenied",
      "allow that action in the IAM policy, or use another profile, roleArn or externalId",
    );
  if (name === "InvalidChangeBatch" || name === "InvalidInput")
    return fail("refused", "InvalidChangeBatch", "correct that and apply again");
  if (name === "NoSuchHostedZone")
    return fail("refused", "ZoneNotServed", "check the account and the zone's ID");
  if (status >= 400 && status < 500) return fail("refused", "RequestRefused", "correct that and run again");
  const kind = NEVER_CONNECTED.includes(systemCodeOf(error) ?? "") ? "refused" : "lost";
  return fail(kind, "ServerUnreachable", "check the network and the backend's endpoint, and run again");
}

function causeOf(error: unknown): string {
  const { messages } = error as { messages?: string[] };
  const [line] = (messages?.join("; ") || messageOf(error)).split("\n");
  return (line || systemCodeOf(error) || "no reason was given").replace(/\.$/, "");
}
