import type { ResourceRecordSet } from "@aws-sdk/client-route-53";
import { ALIAS_TYPES, Listing, type RecordSet, routedSet, routesOf, SetMap, type SetRef } from "../kit";
import { hasKnownPolicy, routeOf } from "./routes";
import { readName, readSet } from "./spelling";

/** What a listing showed, and how. */
export class ZoneListing extends Listing {
  readonly #listed = new SetMap<SetRef & { readonly entries: ResourceRecordSet[] }>();

  /** `all` must have every route of a set, from whatever page. */
  constructor(
    readonly zoneId: string,
    readonly isWhole: boolean,
    all: readonly ResourceRecordSet[],
  ) {
    super();
    for (const listed of all) {
      const ref = { name: readName(listed.Name), type: listed.Type ?? "" };
      if (!this.#listed.get(ref)?.entries.push(listed)) this.#listed.put({ ...ref, entries: [listed] });
    }
    for (const { entries, ...ref } of this.#listed) {
      const [reason] = entries.flatMap((listed) => whyUnmanaged(listed) ?? []);
      if (reason) this.setApart(ref, reason, "manage it with AWS's own tools");
      else this.add(ref, () => joined(ref, entries.map(readSet)));
    }
  }

  /** A DELETE must repeat the server's own spelling. */
  spellingOf(entry: RecordSet): ResourceRecordSet | undefined {
    const id = routeOf(entry)?.id;
    return this.#listed.get(entry)?.entries.find(({ SetIdentifier }) => SetIdentifier === id);
  }
}

function joined(ref: SetRef, entries: readonly RecordSet[]): RecordSet {
  const [plain] = entries.filter((entry) => !routeOf(entry));
  return plain ?? routedSet(ref, entries.flatMap(routesOf));
}

/** One such entry sets apart all of its name and type. */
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
  if (SetIdentifier && !hasKnownPolicy(listed))
    return `is under a routing policy that dnsform does not manage${policyOf(listed)}`;
  if (HealthCheckId && !SetIdentifier) return "has a health check without a routing policy";
  if (AliasTarget)
    return ALIAS_TYPES.includes(Type) ? undefined : "is an alias of a type that dnsform has no aliases for";
  return ResourceRecords?.length ? undefined : "is listed without values";
}

function policyOf({ CidrRoutingConfig, GeoProximityLocation }: ResourceRecordSet): string {
  if (CidrRoutingConfig) return " (by client address)";
  return GeoProximityLocation ? " (geoproximity)" : "";
}
