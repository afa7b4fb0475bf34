import { type Problem, RequestFailure, unanswered } from "../kit";

const THROTTLES = ["Throttling", "ThrottlingException", "PriorRequestNotComplete", "RequestLimitExceeded"];
const BAD_CREDENTIALS = /^(?:InvalidClientTokenId|SignatureDoesNotMatch|ExpiredToken|UnrecognizedClient)/;

/** A request that failed. `reason` is the API's name for the error. */
export class RequestError extends RequestFailure {
  constructor(
    readonly reason: string,
    kind: RequestFailure["kind"],
    problem: Problem,
  ) {
    super(kind, problem);
  }
}

/** `action` completes "could not". */
export function explain(error: unknown, action: string): RequestError {
  const { name = "Error", $metadata } = error as { name?: string; $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode ?? 0;
  const fail = (kind: RequestError["kind"], code: string, fix: string, cause = causeOf(error)) =>
    new RequestError(name, kind, { code, message: `Route 53 could not ${action}: ${cause}`, fix });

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
  const { kind, code, fix, cause } = unanswered(error);
  return fail(kind, code, fix, firstLine(cause));
}

function causeOf(error: unknown): string {
  const { messages, message = "" } = error as { messages?: string[]; message?: string };
  return firstLine(messages?.join("; ") || message);
}

function firstLine(text: string): string {
  return (text.split("\n")[0] || "no reason was given").replace(/\.$/, "");
}
