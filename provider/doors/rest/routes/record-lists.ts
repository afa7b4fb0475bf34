import { matchesGlob } from "../../../base/glob";
import { parseAddress, reverseName } from "../../../dns/reverse";
import type { Directory } from "../../../server/directory";
import { parseRecordSetId } from "../../../server/records/ids";
import { countSets, findSets, levelOf, visibleZone } from "../../../server/records/read";
import { Refusal } from "../../../server/refusal";
import { canSeeZone, viewZone, type ZoneView } from "../../../server/zones/view";
import { pageOf, type Query } from "../query";
import { reading, type Route } from "../route";
import { knownType } from "./record-body";
import { setJson } from "./record-json";

export const RECORD_LIST_ROUTES: readonly Route[] = [
  {
    method: "GET",
    path: "/zones/:zone/recordsets",
    handle: reading(async ({ param, query }, directory, reader) => {
      const { echo, search } = readSearch(query, directory);
      const known = visibleZone(directory, param("zone"));
      const [glob, apex] = [echo.recordNameFilter?.toLowerCase(), known.zone.name];
      const names = glob ? [`${glob}.${apex}`, ...(matchesGlob(apex, glob) ? [apex] : [])] : undefined;
      const found = await findSets(reader, directory, { ...search, zoneIds: [known.id], names });
      const { items, nextId } = pageOf(found, echo.maxItems, ({ id }) => id);
      const zone = await viewZone(reader, directory, known);
      const recordSets = items.map((set) => {
        const accessLevel = levelOf(directory, set);
        return {
          ...setJson(accessLevel === "NoAccess" ? { ...set, rdata: [] } : set, directory, zone),
          accessLevel,
        };
      });
      return { recordSets, ...echo, nextId };
    }),
  },
  {
    method: "GET",
    path: "/recordsets",
    handle: reading(async ({ query }, directory, reader) => {
      const { echo, search } = readSearch(query, directory);
      const zoneIds = directory.zones.filter((known) => canSeeZone(directory, known)).map(({ id }) => id);
      const names = [absoluteGlob(echo.recordNameFilter ?? "")];
      const found = await findSets(
        reader,
        directory,
        { ...search, zoneIds, names },
        (set) => levelOf(directory, set) !== "NoAccess",
      );
      const { items, nextId } = pageOf(found, echo.maxItems, ({ id }) => id);
      const zones = new Map<string, ZoneView>();
      const recordSets = [];
      for (const set of items) {
        const zone = zones.get(set.zoneId) ?? (await viewZone(reader, directory, directory.zone(set.zoneId)));
        zones.set(set.zoneId, zone);
        recordSets.push({ ...setJson(set, directory, zone), zoneName: zone.name, zoneShared: zone.shared });
      }
      return { recordSets, ...echo, nextId };
    }),
  },
  {
    method: "GET",
    path: "/zones/:zone/recordsetcount",
    handle: reading(async ({ param }, directory, reader) => ({
      count: await countSets(reader, visibleZone(directory, param("zone"))),
    })),
  },
];

/** Unknown types and orders are passed over, as clients expect. */
function readSearch(query: Query, directory: Directory) {
  const order = (name: string) => ["ASC", "DESC"].find((word) => word === query.text(name)?.toUpperCase());
  const types = [
    ...new Set(
      query
        .text("recordTypeFilter")
        ?.split(",")
        .flatMap((text) => knownType(text) ?? []),
    ),
  ];
  const echo = {
    startFrom: query.text("startFrom") || undefined,
    maxItems: query.maxItems(),
    recordNameFilter: query.text("recordNameFilter"),
    recordTypeFilter: types.length > 0 ? types : undefined,
    recordOwnerGroupFilter: query.text("recordOwnerGroupFilter") || undefined,
    nameSort: order("nameSort") ?? "ASC",
    recordTypeSort: order("recordTypeSort") ?? "NONE",
  };
  const after = echo.startFrom === undefined ? undefined : parseRecordSetId(echo.startFrom);
  if (echo.startFrom && !after)
    throw new Refusal("invalid", "startFrom must be the nextId of an earlier page");
  if ((echo.recordNameFilter?.length ?? 0) > 1024)
    throw new Refusal("invalid", "recordNameFilter is longer than any name");
  const byType = echo.recordTypeSort !== "NONE";
  const search = {
    types: echo.recordTypeFilter,
    // No group has an empty name, so an unknown id finds nothing.
    ownerGroup:
      echo.recordOwnerGroupFilter && (directory.groupById(echo.recordOwnerGroupFilter)?.group.name ?? ""),
    sortBy: byType ? ("type" as const) : ("name" as const),
    descending: (byType ? echo.recordTypeSort : echo.nameSort) === "DESC",
    after,
    limit: echo.maxItems + 1,
  };
  return { echo, search };
}

function absoluteGlob(filter: string): string {
  if (filter.replace(/[^a-z\d]/gi, "").length < 2 || /^\*.*\*$/s.test(filter.trim()))
    throw new Refusal(
      "unprocessable",
      "recordNameFilter needs at least two letters or numbers, and cannot both start and end with a wildcard",
    );
  const address = parseAddress(filter);
  return address ? reverseName(address) : filter.toLowerCase().replace(/\.?$/, ".");
}
