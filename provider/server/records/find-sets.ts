import { isSignerType } from "../../dns/record-type";
import type { KnownSet } from "../../model/owner";
import type { SetQuery } from "../../store/store";
import type { Directory } from "../directory";
import { pageOf } from "../pages";
import { viewZone, type ZoneView } from "../zones/view";
import { recordSetId } from "./ids";
import { showSet } from "./show";
import { SET_DETAILS, type SetDetails, type SetView, viewSet } from "./view";

export interface Search extends Pick<SetQuery, "types" | "sortBy" | "descending" | "after"> {
  readonly ownerGroupId?: string;
  readonly maxItems: number;
}

/** A page of the sets that `keep` lets through, as the caller may see them. */
export async function findSets(
  directory: Directory,
  scope: Pick<SetQuery, "zoneIds" | "names">,
  { ownerGroupId, maxItems, ...search }: Search,
  keep: (set: SetView) => boolean,
) {
  const { store } = directory;
  // No group has an empty name, so an unknown id finds nothing.
  const query = {
    ...scope,
    ...search,
    ownerGroup: ownerGroupId && (directory.groupName(ownerGroupId) ?? ""),
  };
  const found: SetView[] = [];
  // Each further page is larger, so that a long run of hidden sets takes few queries.
  for (
    let { after } = query, limit = maxItems + 1;
    found.length <= maxItems;
    limit = Math.min(limit * 4, 5000)
  ) {
    const page = await store.findSets({ ...query, after, limit });
    const ids = page.map((set) => recordSetId(set.zoneId, set));
    const details = new Map((await store.documents(SET_DETAILS, { ids })).map(({ body }) => [body.id, body]));
    for (const set of page) {
      const own = details.get(recordSetId(set.zoneId, set));
      const view = viewSet(directory.zone(set.zoneId), set, directory.groupNamed(set.ownerGroup)?.id, own);
      if (!isSigners(set, own) && keep(view)) found.push(view);
    }
    if (page.length < limit) break;
    after = page.at(-1);
  }
  const { items, nextId } = pageOf(found, maxItems, ({ id }) => id);
  const zones = new Map<string, ZoneView>();
  for (const id of new Set(items.map(({ zoneId }) => zoneId)))
    zones.set(id, await viewZone(directory, directory.zone(id)));
  return { items: items.map((set) => showSet(directory, set, zones.get(set.zoneId) as ZoneView)), nextId };
}

/** Keys and their digests are the signer's, unless someone has written them through dnsform. */
export function isSigners({ type, owner }: KnownSet, details: SetDetails | undefined): boolean {
  return isSignerType(type) && !owner && !details;
}
