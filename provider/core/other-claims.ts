import { SetMap } from "../dns/record-set";
import type { KnownZone } from "../model/known";
import type { KnownSet } from "../model/owner";
import type { ZoneFacts } from "../planner/ownership";
import type { StoreReader } from "../store/store";
import { claimTimes, TAKERS } from "./claims";
import { setsWithShares } from "./shares";

type Claims = Pick<ZoneFacts, "claimTimes" | "ownedNearby">;

/** What the store knows of other owners' claims on a run's sets, in its zone and in that zone's namesakes. */
export async function otherClaims(
  {
    owner,
    declared,
    previous,
    known,
    namesakes,
    first,
  }: Omit<ZoneFacts, keyof Claims> & { namesakes: readonly KnownZone[]; first?: KnownZone },
  store: StoreReader,
): Promise<Claims> {
  const lists = owner.kind === "resource" ? [declared?.sets, previous] : [];
  const names = lists.flatMap((sets) => [...(sets?.names() ?? [])]);
  const nearby: KnownSet[] = [];
  for (const { id } of namesakes)
    for (const set of await setsWithShares(id, store, declared?.manage === "all" ? undefined : names))
      if (set.owner ?? set.shares) nearby.push(set);
  // What another owner has in the first view is not swept from a mirror.
  for (const set of first && declared?.manage === "all" ? await setsWithShares(first.id, store) : [])
    if (set.shares ?? (set.owner && set.owner !== owner.id && !previous?.has(set))) nearby.push(set);
  // `known` may be that of many runs.
  const others = names.flatMap((name) => known.at(name)).filter((set) => set.owner !== owner.id);
  const times = await claimTimes([...others, ...nearby], store);

  // Whoever made a set there while this owner had one here is on another server. Whoever took one may not be.
  const ids = [...new Set(nearby.flatMap((set) => set.owner ?? []))];
  const takers = ids.length > 0 ? (await store.documents(TAKERS, { ids })).map(({ body }) => body.owner) : [];
  const later = new Set<string | null>(
    takers.filter((taker) => owner.kind === "resource" && (times.get(taker) ?? 0) > owner.heldSince),
  );
  const mayBeThese = (set: KnownSet) => !previous?.has(set) || later.has(set.owner);
  return { claimTimes: times, ownedNearby: new SetMap(nearby.filter(mayBeThese)) };
}
