import type { AzureConfig } from "../../model/backend-settings/azure";
import { type Explanation, RequestFailure, z } from "../kit";

const detail = z.object({ code: z.string(), message: z.string() });
/** Resource Manager wraps its errors, and the DNS services do not. */
const errorSchema = z.union([z.object({ error: detail }).transform(({ error }) => error), detail]);

const NOT_THERE = ["NotFound", "ResourceNotFound", "ParentResourceNotFound"];

export function explain(status: number, body: unknown, config: AzureConfig): Explanation | undefined {
  const error = errorSchema.safeParse(body).data;
  if (!error) return undefined;
  const { code, message } = error;
  const cause = `${message.replace(/\s+/g, " ").replace(/\. ?$/, "")} (${code})`;
  const refused = (code: string, fix: string) => ({ kind: "refused", code, cause, fix }) as const;
  if (status === 401 && config.token !== undefined)
    return { cause, fix: "get a new token, as with az account get-access-token, or leave token out" };
  if (code === "AuthorizationFailed") {
    const role = `${config.private ? "Private " : ""}DNS Zone Contributor`;
    return { cause, fix: `give the identity the role ${role} on the zone or on ${config.resourceGroup}` };
  }
  if (code === "ResourceGroupNotFound" || code === "SubscriptionNotFound")
    return refused("ZoneNotServed", "check the backend's subscription and resourceGroup");
  if (code === "ScopeLocked") return refused("AccessDenied", "lift the resource lock");
  if (status === 409 && /operation is pending/i.test(message))
    return { kind: "throttled", code: "Throttled", cause, fix: "run again when it has ended" };
  if (status !== 400 && status !== 409) return { cause };
  return /quota|maximum|exceed/i.test(`${code} ${message}`)
    ? refused("QuotaExceeded", "remove what is not needed, or ask Azure's support to raise the limit")
    : refused("UpdateRefused", "correct that and run again");
}

/** Azure's code, if it is Azure that says that a set or its zone is not there. Any other error is thrown on. */
export function absenceIn(error: unknown): string {
  const isMissing = error instanceof RequestFailure && error.answer.status === 404;
  const code = isMissing ? errorSchema.safeParse(error.answer.body).data?.code : undefined;
  if (code && NOT_THERE.includes(code)) return code;
  throw error;
}
