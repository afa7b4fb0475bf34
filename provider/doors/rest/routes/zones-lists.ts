import { isReverse } from "../../../dns/reverse";
import { compilePattern } from "../../../model/access/pattern";
import type { KnownZone } from "../../../model/known";
import type { Directory } from "../../../server/directory";
import { Refusal } from "../../../server/refusal";
import { accessLevelIn, canSeeChanges, canSeeZone, hasStakeIn, visible } from "../../../server/zones/access";
import { DELETED_ZONES, ZONE_CHANGES, type ZoneChange } from "../../../server/zones/changes";
import { viewZone } from "../../../server/zones/view";
import type { ServerReader } from "../../../store/server-store";
import { logPage, pageOf, type Query } from "../query";
import { moment, reading, type Route } from "../route";

const MOST_ZONES = 100;

export const ZONE_LIST_ROUTES: readonly Route[] = [
  {
    method: "GET",
    path: "/zones",
    handle: reading(async ({ query }, directory, reader) => {
      const { nameFilter, startFrom, maxItems, ignoreAccess } = listingOf(query);
      const includeReverse = query.flag("includeReverse", true);
      const byGroup = query.flag("searchByAdminGroup");
      const matches = filterOf(nameFilter, byGroup ? "" : ".");
      // A page that ends among the views of one name needs the id too.
      const isLast = (known: KnownZone) =>
        directory.zones.findLast(({ zone }) => zone.name === known.zone.name) === known;
      const keyOf = ({ id, zone }: KnownZone) => `${zone.name} ${id}`;
      const after = startFrom?.includes(" ") ? startFrom : `${startFrom ?? ""} ~`;
      const matching = directory.zones
        .filter(
          ({ zone }) =>
            (includeReverse || !isReverse(zone.name)) &&
            matches(byGroup ? (zone.adminGroup ?? "") : zone.name),
        )
        .filter((known) => keyOf(known) > after && (ignoreAccess ? canSeeZone : hasStakeIn)(directory, known))
        .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
      const { items, nextId } = pageOf(matching, maxItems, (known) =>
        isLast(known) ? known.zone.name : keyOf(known),
      );
      const zones = [];
      for (const known of items) zones.push(await zoneJson(reader, directory, known));
      return { zones, nameFilter, startFrom, nextId, maxItems, ignoreAccess, includeReverse };
    }),
  },
  {
    method: "GET",
    path: "/zones/:zone/changes",
    handle: reading(async ({ param, query }, directory, reader) => {
      const page = { startFrom: query.integer("startFrom"), maxItems: query.maxItems() };
      const { id } = visible(directory, directory.zone(param("zone")), canSeeChanges);
      const { items, nextId } = await logPage(reader, ZONE_CHANGES, { parent: id, ...page });
      return {
        zoneId: id,
        zoneChanges: items.map(changeJson),
        startFrom: query.text("startFrom"),
        nextId: nextId?.toString(),
        maxItems: page.maxItems,
      };
    }),
  },
  {
    method: "GET",
    path: "/zones/deleted/changes",
    handle: reading(async ({ query, caller }, directory, reader) => {
      const { nameFilter, ...listing } = listingOf(query);
      const matches = filterOf(nameFilter, ".");
      const isAdmin = ({ zone }: ZoneChange) =>
        caller.role === "super" || directory.isIn(directory.groupById(zone.adminGroupId)?.group.name);
      const { items, nextId } = await logPage(
        reader,
        DELETED_ZONES,
        { startFrom: query.integer("startFrom"), maxItems: listing.maxItems },
        ({ zoneChange }) => matches(zoneChange.zone.name) && (Boolean(caller.role) || isAdmin(zoneChange)),
      );
      const zonesDeletedInfo = items.map(({ zoneChange, ...names }) => ({
        ...names,
        zoneChange: changeJson(zoneChange),
        accessLevel: isAdmin(zoneChange) ? "Delete" : "Read",
      }));
      return { zonesDeletedInfo, zoneChangeFilter: nameFilter, ...listing, nextId: nextId?.toString() };
    }),
  },
  {
    method: "GET",
    path: "/metrics/health/zonechangesfailure",
    handle: reading(async ({ query }, directory, reader) => {
      const page = { startFrom: query.integer("startFrom") ?? 0, maxItems: query.maxItems() };
      const open = new Set(
        directory.zones.filter((known) => canSeeChanges(directory, known)).map(({ id }) => id),
      );
      const { items, nextId = 0 } = await logPage(
        reader,
        ZONE_CHANGES,
        page,
        ({ status, zone }) => status === "Failed" && open.has(zone.id),
      );
      return { failedZoneChanges: items.map(changeJson), ...page, nextId };
    }),
  },
];

export async function zoneJson(reader: ServerReader, directory: Directory, known: KnownZone) {
  const view = await viewZone(reader, directory, known);
  return {
    ...view,
    adminGroupName: known.zone.adminGroup ?? "",
    accessLevel: accessLevelIn(directory, known),
  };
}

export function changeJson(change: ZoneChange): object {
  return { ...change, created: moment(change.created) };
}

function listingOf(query: Query) {
  const maxItems = query.integer("maxItems") ?? MOST_ZONES;
  if (maxItems < 1 || maxItems > MOST_ZONES)
    throw new Refusal("invalid", `maxItems was ${maxItems}, maxItems must be between 0 and ${MOST_ZONES}`);
  return {
    nameFilter: query.text("nameFilter"),
    startFrom: query.text("startFrom"),
    maxItems,
    ignoreAccess: query.flag("ignoreAccess"),
  };
}

/** A filter with `*`, or with a zone's final dot, is for the whole name. Any other is for its start. */
function filterOf(filter = "", ending: "" | "."): (name: string) => boolean {
  const whole = filter.includes("*") || (ending !== "" && filter.endsWith(ending));
  const glob = !whole ? `${filter}*` : filter.endsWith(ending) ? filter : filter + ending;
  return compilePattern(glob.replace(/[!-/:-@[-`{-~]/g, (mark) => (mark === "*" ? ".*" : `\\${mark}`)));
}
