import { Listing, type Name, type SetRef, z } from "../kit";
import type { Api } from "./apis";
import { labelOf, readName, readSet, recordsIn } from "./spelling";

export const storedSetSchema = z.object({
  name: z.string(),
  /** Such as `Microsoft.Network/dnszones/A`. */
  type: z.string(),
  etag: z.string(),
  properties: z.looseObject({
    metadata: z.record(z.string(), z.string().nullable()).nullish(),
    targetResource: z.object({ id: z.string().nullish() }).nullish(),
    trafficManagementProfile: z.object({ id: z.string().nullish() }).nullish(),
    isAutoRegistered: z.boolean().nullish(),
  }),
});

/** A record set as Azure gives it. */
export type StoredSet = z.infer<typeof storedSetSchema>;

export function refOf({ name, type }: StoredSet, zone: Name): SetRef {
  return { name: readName(name, zone), type: type.replace(/.*\//, "").toUpperCase() };
}

export function listingOf(sets: readonly StoredSet[], zone: Name, api: Api): Listing {
  const listing = new Listing();
  for (const stored of sets) {
    const ref = refOf(stored, zone);
    const reason = whyApart(stored, ref, zone, api);
    if (reason) listing.setApart(ref, reason, "manage it with Azure's own tools");
    else listing.add(ref, () => readSet(ref, stored.properties, api));
  }
  return listing;
}

function whyApart({ properties }: StoredSet, ref: SetRef, zone: Name, api: Api): string | undefined {
  const { targetResource, trafficManagementProfile, isAutoRegistered, metadata } = properties;
  const target = targetResource?.id || trafficManagementProfile?.id;
  if (target) return `is an alias of the Azure resource ${JSON.stringify(target.replace(/.*\//, ""))}`;
  if (isAutoRegistered) return "was registered by a virtual machine";
  if (metadata?.creator?.startsWith("created by private endpoint")) return "belongs to a private endpoint";
  if (!(ref.type in api.records)) return "is of a type that dnsform does not write to Azure";
  if (labelOf(ref, zone) === undefined) return "has a name that dnsform does not write to Azure";
  return recordsIn(properties, ref.type, api).length === 0 ? "is an empty set" : undefined;
}
