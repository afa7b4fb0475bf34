import { UserError } from "../../base/problems";
import type { DnsClient } from "../../dns/client";
import type { Name } from "../../dns/name";

/** Stands in for the rcode of an update that Knot's ACL refused. */
export const ACL_REFUSAL = "BADKEY";

/** Knot answers BADKEY to whatever its ACL does not allow, even if it knows the key. */
export async function isAclRefusal(error: unknown, client: DnsClient, zone: Name): Promise<boolean> {
  return error instanceof UserError && error.has("UnknownKey") && knowsKey(client, zone);
}

/** Whether a signed query gets a signed answer. */
export async function knowsKey(client: DnsClient, zone: Name): Promise<boolean> {
  try {
    await client.query({ name: zone, type: "SOA" });
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
