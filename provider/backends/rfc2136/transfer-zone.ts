import type { DnsClient } from "../../dns/client";
import type { Name } from "../../dns/name";
import type { SetMap } from "../../dns/record-set";
import { TransferDenied } from "../../dns/transfer";
import { UnsignedRejection } from "../../dns/tsig";
import { isAclRefusal, knowsKey } from "./acl-refusal";

/** Where the server disowns a key that it only does not allow, the transfer is denied, as it is by REFUSED. */
export async function transferZone(client: DnsClient, zone: Name): Promise<SetMap> {
  try {
    return await client.transfer(zone);
  } catch (error) {
    const isDenied =
      error instanceof UnsignedRejection ? knowsKey(client, zone) : isAclRefusal(error, client, zone);
    if (!(await isDenied)) throw error;
    throw new TransferDenied({
      code: "TransferRefused",
      message: `${client.server} knows the key ${client.key?.name}, but its ACL does not let it transfer ${zone}`,
      fix: "allow that (action: transfer in Knot, TSIG-ALLOW-AXFR in PowerDNS), or name another server or key under transfer",
    });
  }
}
