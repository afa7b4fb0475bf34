import type { ResourceRecordSet } from "@aws-sdk/client-route-53";
import { ALIAS_TYPES, Listing, SetMap, type SetRef } from "../kit";
import { readName, readSet } from "./spelling";

/** What a listing showed, and how. */
export class ZoneListing extends Listing {
  /** A DELETE must repeat the server's own spelling. */
  readonly spellings = new SetMap<SetRef & { readonly listed: ResourceRecordSet }>();

  constructor(
    readonly zoneId: string,
    readonly isWhole: boolean,
  ) {
    super();
  }

  take(listed: ResourceRecordSet): void {
    const ref = { name: readName(listed.Name), type: listed.Type ?? "" };
    const reason = whyUnmanaged(listed);
    if (reason) return this.setApart(ref, reason, "manage it with AWS's own tools");
    this.add(ref, () => readSet(listed));
    this.spellings.put({ ...ref, listed });
  }
}

export function whyUnmanaged(listed: ResourceRecordSet): string | undefined {
  const {
    SetIdentifier,
    TrafficPolicyInstanceId,
    HealthCheckId,
    AliasTarget,
    ResourceRecords,
    Type = "",
  } = listed;
  if (TrafficPolicyInstanceId) return "belongs to a traffic policy";
  if (SetIdentifier)
    return `is under a routing policy (${JSON.stringify(SetIdentifier)}, ${policyOf(listed)})`;
  if (HealthCheckId) return "has a health check";
  if (AliasTarget)
    return ALIAS_TYPES.includes(Type) ? undefined : "is an alias of a type that dnsform has no aliases for";
  return ResourceRecords?.length ? undefined : "is listed without values";
}

function policyOf({
  Weight,
  Region,
  Failover,
  MultiValueAnswer,
  CidrRoutingConfig,
}: ResourceRecordSet): string {
  if (Weight !== undefined) return `weight ${Weight}`;
  if (Region) return `latency to ${Region}`;
  if (Failover) return `failover ${Failover.toLowerCase()}`;
  if (MultiValueAnswer) return "multivalue answer";
  return CidrRoutingConfig ? "by client address" : "by location";
}
