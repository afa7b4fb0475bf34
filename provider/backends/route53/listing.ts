import type { ResourceRecordSet } from "@aws-sdk/client-route-53";
import { problemsOf } from "../../base/problems";
import { SetMap, type SetRef } from "../../dns/record-set";
import { ALIAS_TYPES } from "../../dns/types/alias";
import { describeSet } from "../../model/validation";
import { PartlyManagedSets } from "../backend";
import { readName, readSet } from "./spelling";

/** What a listing showed. A set that a name and a type cannot express is set apart, where no plan can touch it. */
export class Listing extends PartlyManagedSets {
  /** A DELETE must repeat the server's own spelling. */
  readonly spellings = new SetMap<SetRef & { readonly listed: ResourceRecordSet }>();

  constructor(
    readonly zoneId: string,
    readonly isWhole: boolean,
  ) {
    super();
  }

  add(listed: ResourceRecordSet): void {
    const ref = { name: readName(listed.Name), type: listed.Type ?? "" };
    let reason = whyUnmanaged(listed);
    if (reason === undefined) {
      try {
        this.put(readSet(listed));
        return this.spellings.put({ ...ref, listed });
      } catch (error) {
        reason = `holds a value that dnsform cannot read (${problemsOf(error)[0]?.message})`;
      }
    }
    this.unmanaged.push({
      code: "UnmanagedSet",
      message: `${describeSet(ref)} ${reason}, and is left as it is`,
      fix: "manage it with AWS's own tools",
      set: ref,
    });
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
