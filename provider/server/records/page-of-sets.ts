import { isSignerType } from "../../dns/record-type";
import type { FoundSet, SetQuery } from "../../store/store";
import type { Directory } from "../directory";
import { type Page, pageOf } from "../pages";
import { recordSetId } from "./ids";
import { SET_DETAILS } from "./view";

const MOST_AT_ONCE = 50_000;

/** A page of the sets that the query finds and `keep` keeps. Neither it nor its cursor tells of any other. */
export async function pageOfSets(
  directory: Directory,
  { maxItems, ...query }: Omit<SetQuery, "limit"> & { maxItems: number },
  keep: (set: FoundSet) => boolean,
): Promise<Page<FoundSet, string>> {
  const found: FoundSet[] = [];
  // Each query may read every row, so a long run of sets that are not kept must take few of them.
  for (let { after } = query, limit = 4 * maxItems + 1; ; limit = Math.min(limit * 32, MOST_AT_ONCE)) {
    const sets = await directory.store.findSets({ ...query, after, limit });
    for (const set of await withoutSigners(directory, sets.filter(keep))) found.push(set);
    if (found.length > maxItems || sets.length < limit) return pageOf(found, maxItems, idOf);
    after = sets.at(-1);
  }
}

/** Keys and their digests are the signer's, unless someone has written them through dnsform. */
export async function withoutSigners({ store }: Directory, sets: FoundSet[]): Promise<FoundSet[]> {
  const isSuspect = ({ type, owner }: FoundSet) => isSignerType(type) && !owner;
  const ids = sets.filter(isSuspect).map(idOf);
  if (ids.length === 0) return sets;
  const written = new Set((await store.documents(SET_DETAILS, { ids })).map(({ body }) => body.id));
  return sets.filter((set) => !isSuspect(set) || written.has(idOf(set)));
}

function idOf(set: FoundSet): string {
  return recordSetId(set.zoneId, set);
}
