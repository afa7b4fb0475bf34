import type { DnsClient } from "../../dns/client";
import type { OutgoingRecord } from "../../dns/message";
import type { Name } from "../../dns/name";
import { isFailedPrerequisite, updateRequest } from "../../dns/update";
import type { Habits } from "./habits";
import { isAclRefusal } from "./acl-refusal";

export interface RemoteZone {
  readonly name: Name;
  readonly habits: Habits;
  /** Takes updates and queries. */
  primary(): DnsClient;
  /** Gives transfers, unless they are turned off. */
  source(): DnsClient | undefined;
}

/** Whether the prerequisites hold, asked with an update that changes nothing. Undefined if the server will not say. */
export async function probe(
  zone: RemoteZone,
  prerequisites: readonly OutgoingRecord[],
): Promise<boolean | undefined> {
  try {
    const { rcode } = await zone.primary().ask(updateRequest(zone.name, prerequisites));
    if (rcode === "NOERROR") return true;
    return isFailedPrerequisite(rcode) ? false : undefined;
  } catch (error) {
    if (await isAclRefusal(error, zone.primary(), zone.name)) return undefined;
    throw error;
  }
}
