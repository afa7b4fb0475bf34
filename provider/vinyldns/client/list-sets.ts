import { PartlyManagedSets } from "../../backends/backend";
import { mapAll } from "../../base/concurrency";
import { type Problem, problemsOf } from "../../base/problems";
import { type Name, parseName } from "../../dns/name";
import { type Rdata, type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { describeOptions } from "../../dns/types/describe-options";
import { without } from "../../model/share";
import { describeSet } from "../../model/validation";
import { fromWireSet, wireName, type WireSet, type WireZone } from "../schemas";
import type { Api } from "./api";
import type { Dialect } from "./dialect";
import { READS_AT_ONCE } from "./directory";
import { allSets, matchingSets } from "./set-pages";

/** Past this many names, pages of the whole zone are usually fewer than requests by name. */
const MOST_FILTERS = 50;
const AUTOMATIC = describeOptions({ autoTtl: true });

export interface ListedSet extends RecordSet, Pick<WireSet, "id" | "ownerGroupId" | "accessLevel"> {
  /** Why the server's data are no records of this type. The set then has no `rdata`. */
  readonly flaw?: string;
}

/** The server's copy of a zone, or at least every set at the names of `refs`. */
export async function listSets(
  api: Api,
  zone: WireZone,
  refs?: readonly SetRef[],
): Promise<SetMap<ListedSet>> {
  const apex = parseName(zone.name);
  const dialect = await api.dialect();
  const filters = refs && [...new Set(refs.map(({ name }) => dialect.nameFilter(wireName(name, apex))))];
  const listed =
    filters && filters.length <= MOST_FILTERS && filters.every((filter) => filter !== undefined)
      ? (await mapAll(filters, READS_AT_ONCE, (filter) => matchingSets(api, zone, filter))).flat()
      : await allSets(api, zone);
  return new SetMap(listed.map((wire) => readSet(wire, apex, dialect)));
}

/** One bad set does not spoil its zone. VinylDNS shows the AAAA `::ffff:192.0.2.1` as `192.0.2.1`, for one. */
export function readSet(wire: WireSet, zone: Name, { fromData }: Dialect): ListedSet {
  const { id, ownerGroupId, accessLevel } = wire;
  const read = (records: WireSet["records"]) => ({
    ...fromWireSet({ ...wire, records }, zone, fromData),
    id,
    ownerGroupId,
    accessLevel,
  });
  // The API tells of options only in words. An automatic TTL passes for the number that is served.
  const options = wire.records.find((record) => record.options && record.options !== AUTOMATIC)?.options;
  if (options) return { ...read([]), flaw: `it has options that the API cannot carry (${options})` };
  try {
    return read(accessLevel === "NoAccess" ? [] : wire.records);
  } catch (error) {
    return { ...read([]), flaw: problemsOf(error)[0]?.message };
  }
}

/** Whether its data are withheld or cannot be read. Such a set is left alone. */
export function isHidden(set: ListedSet | undefined): boolean {
  return set?.accessLevel === "NoAccess" || set?.flaw !== undefined;
}

/** Whether a shared set's owner group is not for the holder of these values to change, since others have values in it. */
export function keepsItsGroup(set: ListedSet | undefined, share: readonly Rdata[] | undefined): boolean {
  return !!share && !!set?.ownerGroupId && without(set.type, set.rdata, share).length > 0;
}

/** The sets whose data can be seen, with a warning for each flawed one. */
export function shownSets(listed: Iterable<ListedSet>): PartlyManagedSets {
  const shown = new PartlyManagedSets();
  for (const set of listed) {
    const { name, type, ttl, rdata, flaw } = set;
    if (flaw) shown.unmanaged.push({ ...unreadable(set), set: { name, type } });
    else if (!isHidden(set)) shown.put({ name, type, ttl, rdata });
  }
  return shown;
}

export function unreadable(set: ListedSet): Problem {
  if (set.flaw)
    return {
      code: "UnreadableSet",
      message: `${describeSet(set)} is left alone, since the server's copy cannot be read: ${set.flaw}`,
      fix: "change or remove it directly in DNS, and sync the zone",
    };
  return {
    code: "UserIsNotAuthorizedError",
    message: `these keys may not read or change ${describeSet(set)}, which exists on the server`,
    fix: "ask the zone's admins for access",
  };
}
