import { isSignerType } from "../../dns/record-type";
import type { ZoneRights } from "../../model/access/rights";
import { sameData } from "../../model/equivalence";
import type { AccessLevel } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { KnownSet } from "../../model/owner";
import type { ServerReader, SetQuery } from "../../store/server-store";
import type { Directory } from "../directory";
import { Refusal } from "../refusal";
import { visible } from "../zones/access";
import type { RecordChange } from "./changes";
import { parseRecordSetId, recordSetId } from "./ids";
import { SET_DETAILS, type SetDetails, type SetView, viewSet } from "./view";

const compiledRights = new WeakMap<KnownZone, ZoneRights>();

/** A set whose owner group has been deleted since does not count as unowned. */
export function levelOf(directory: Directory, set: SetView): AccessLevel {
  const known = directory.zone(set.zoneId);
  const rights = compiledRights.get(known) ?? directory.authority.rightsIn(known.zone);
  compiledRights.set(known, rights);
  return rights.decide(set, set.ownerGroupId ? directory.groupById(set.ownerGroupId)?.group.name : null)
    .level;
}

export function denied(
  { caller }: Directory,
  action: string,
  spelling: string,
  { zone }: KnownZone,
): Refusal {
  const name = spelling === zone.name ? spelling : `${spelling}.${zone.name}`;
  return new Refusal("forbidden", `User ${caller.userName} does not have access to ${action} ${name}`);
}

export function visibleZone(directory: Directory, id: string): KnownZone {
  return visible(directory, directory.zone(id));
}

/** The set with this id in this zone, and all the sets at its name. */
export async function existingSet(reader: ServerReader, directory: Directory, known: KnownZone, id: string) {
  const address = parseRecordSetId(id);
  const sets = address?.zoneId === known.id ? await reader.sets(known.id, [address.name]) : undefined;
  const set = address && sets?.get(address);
  if (!sets || !set) throw new Refusal("missing", `RecordSet with id ${id} does not exist.`);
  const details = await reader.document(SET_DETAILS, id);
  return { sets, view: viewSet(known, set, directory.groupNamed(set.ownerGroup)?.id, details) };
}

/** The first `limit` sets that the query finds and `keep` lets through. */
export async function findSets(
  reader: ServerReader,
  directory: Directory,
  query: SetQuery,
  keep: (set: SetView) => boolean = () => true,
): Promise<SetView[]> {
  const found: SetView[] = [];
  // Each further page is larger, so that a long run of hidden sets takes few queries.
  for (let { after, limit } = query; ; limit = Math.min(limit * 4, 5000)) {
    const page = await reader.findSets({ ...query, after, limit });
    const ids = page.map((set) => recordSetId(set.zoneId, set));
    const details = new Map(
      (await reader.documents(SET_DETAILS, { ids })).map(({ body }) => [body.id, body]),
    );
    for (const set of page) {
      const own = details.get(recordSetId(set.zoneId, set));
      const view = viewSet(directory.zone(set.zoneId), set, directory.groupNamed(set.ownerGroup)?.id, own);
      if (!isSigners(set, own) && keep(view) && found.push(view) === query.limit) return found;
    }
    if (page.length < limit) return found;
    after = page.at(-1);
  }
}

/** Of a signer's records, the store holds only those at the apex. */
export async function countSets(reader: ServerReader, { id, zone }: KnownZone): Promise<number> {
  let count = await reader.countSets(id);
  for (const set of await reader.sets(id, [zone.name]))
    if (isSigners(set, await reader.document(SET_DETAILS, recordSetId(id, set)))) count--;
  return count;
}

/** Keys and their digests are the signer's, unless someone has written them through dnsform. */
function isSigners({ type, owner }: KnownSet, details: SetDetails | undefined): boolean {
  return isSignerType(type) && !owner && !details;
}

/** The change without the records that the caller may not see; `hidden` if those are all of them. */
export function screenChange(
  directory: Directory,
  change: RecordChange,
): { change: RecordChange; hidden: boolean } {
  const { recordSet, updates } = change;
  const readable = (set?: SetView) => set !== undefined && levelOf(directory, set) !== "NoAccess";
  const screen = (set: SetView, other?: SetView) =>
    readable(set) || (other && readable(other) && sameData(set, other)) ? set : { ...set, rdata: [] };
  return {
    change: {
      ...change,
      recordSet: screen(recordSet, updates),
      updates: updates && screen(updates, recordSet),
    },
    hidden: !readable(recordSet) && !readable(updates),
  };
}
