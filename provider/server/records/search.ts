import { groupBy } from "../../base/group-by";
import { type RecordSet, type RecordType, SetMap } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import type { AccessLevel } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { SetFilter } from "../../model/set-filter";
import { accessTo } from "../../planner/access";
import type { FoundSet } from "../../store/store";
import { groupContact } from "../contacts";
import { type Directory, reading } from "../directory";
import { type Contact, Refusal } from "../refusal";
import { canSeeZone } from "../zones/access";
import { parseRecordSetId, recordSetId } from "./ids";
import { pageOfSets } from "./page-of-sets";
import { type Term, termsOf } from "./search-terms";

/** They bound the size of a query. Any further zones are read whole. */
const [MOST_PARTS, MOST_FILTERS] = [24, 64];

interface Search {
  /** Without it, every set matches. */
  readonly text?: string;
  readonly field?: Term["field"];
  readonly types?: readonly RecordType[];
  /** A set without an owner group counts as its zone's admins'. */
  readonly ownerGroupId?: string;
  readonly startFrom?: string;
  readonly maxItems: number;
}

interface Hit extends RecordSet {
  readonly id: string;
  /** It names its backend if the caller sees other views of it. */
  readonly zone: { readonly id: string; readonly name: string; readonly view?: string };
  readonly owner?: Contact;
  readonly accessLevel: AccessLevel;
}

/** The sets of all zones that match by name, address or data, in the order of their names. Only what the caller may read. */
export const search = reading(async (directory, query: Search) => {
  const { text, field, types, ownerGroupId, startFrom, maxItems } = query;
  const after = startFrom === undefined ? undefined : parseRecordSetId(startFrom);
  if (startFrom !== undefined && !after) throw new Refusal("invalid", "There is no such page. Search again.");
  const zones = directory.zones.filter((known) => canSeeZone(directory, known));
  const terms = text ? termsOf(text).filter((term) => term.field === (field ?? term.field)) : undefined;
  const filters = [
    ownerGroupId === undefined ? [{}] : ownedBy(directory, zones, ownerGroupId),
    terms?.flatMap((term) => term.filters) ?? [{}],
  ];
  const rights = new Map(zones.map(({ id, zone }) => [id, directory.authority.rightsIn(zone)]));
  const mayRead = (set: FoundSet) =>
    allows(rights.get(set.zoneId)?.decide(set, set.ownerGroup ?? null).level ?? "NoAccess", "Read");
  const { items, nextId } = await pageOfSets(
    directory,
    { ...readableIn(directory, zones), types, filters, sortBy: "name", descending: false, after, maxItems },
    (set) => (terms?.some((term) => term.matches(set)) ?? true) && mayRead(set),
  );
  return { items: items.map((set) => hitOf(directory, zones, set)), nextId };
});

/** Spares the store's reader most of what the caller may not read. Zones that grant the same are read together. */
function readableIn({ authority, zones: all, mirrorViews }: Directory, zones: readonly KnownZone[]) {
  const grants = zones.map(({ id, zone }) => ({ id, filters: authority.rightsIn(zone).readable }));
  const parts = [...groupBy(grants, ({ filters }) => JSON.stringify(filters))]
    .filter(([key]) => key !== "[{}]")
    .slice(0, MOST_PARTS)
    .map(([, alike]) => ({ zoneIds: idsOf(alike), filters: alike[0]?.filters ?? [] }))
    .filter(({ filters }) => filters.length <= MOST_FILTERS);
  const narrowed = new Set(parts.flatMap(({ zoneIds }) => zoneIds));
  const whole = new Set(idsOf(zones).filter((id) => !narrowed.has(id)));
  const except = idsOf([...all, ...mirrorViews]).filter((id) => !whole.has(id));
  return { zoneIds: except.length < whole.size ? { except } : [...whole], zoneParts: parts };
}

function ownedBy(directory: Directory, zones: readonly KnownZone[], groupId: string): SetFilter[] {
  const group = directory.groupName(groupId);
  if (group === undefined) return [];
  const administered = zones.filter(({ zone }) => zone.adminGroup === group);
  return [{ ownerGroups: [group] }, { ownerGroups: [null], zoneIds: idsOf(administered) }];
}

function hitOf(directory: Directory, zones: readonly KnownZone[], set: FoundSet): Hit {
  const { authority, context } = directory;
  const { id, zone } = directory.zone(set.zoneId);
  const { name, type, ttl, rdata } = set;
  const hasViews = zones.some((other) => other.zone.name === zone.name && other.id !== id);
  return {
    ...{ id: recordSetId(id, set), name, type, ttl, rdata },
    zone: { id, name: zone.name, view: hasViews ? zone.backend : undefined },
    owner: groupContact(directory, set.ownerGroup ?? zone.adminGroup),
    accessLevel: accessTo(zone, set, new SetMap([set]), { authority, policies: [context.policy] }).level,
  };
}

function idsOf(zones: readonly { id: string }[]): string[] {
  return zones.map(({ id }) => id);
}
