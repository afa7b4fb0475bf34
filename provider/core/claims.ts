import type { ClaimTimes, KnownSet } from "../model/owner";
import type { Collection, StoreReader } from "../store/store";

/** When each owner last claimed anything in this store, in milliseconds. A state keeps the same time. */
export const CLAIMS: Collection<{ owner: string; time: number }> = {
  kind: "claim",
  keysOf: ({ owner }) => ({ id: owner }),
};

/** The resources that took live sets. At another address, theirs may be the very sets of an earlier owner. */
export const TAKERS: Collection<{ owner: string }> = {
  kind: "taker",
  keysOf: ({ owner }) => ({ id: owner }),
};

/** Which stack's provider has worked in which zone. A manifest is known by the zone's `declaredBy`. */
export const TENANTS: Collection<{ zoneId: string; tenant: string }> = {
  kind: "tenant",
  keysOf: ({ zoneId, tenant }) => ({ id: `${zoneId} ${tenant}`, parent: zoneId }),
};

export async function claimTimes(
  marked: Iterable<Pick<KnownSet, "owner" | "shares">>,
  store: StoreReader,
): Promise<ClaimTimes> {
  const owners = new Set<string>();
  for (const { owner, shares } of marked) {
    if (owner) owners.add(owner);
    shares?.forEach((share) => owners.add(share.owner));
  }
  const claims = owners.size > 0 ? await store.documents(CLAIMS, { ids: [...owners] }) : [];
  return new Map(claims.map(({ body }) => [body.owner, body.time]));
}
