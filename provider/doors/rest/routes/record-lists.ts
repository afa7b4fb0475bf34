import { parseAddress, reverseName } from "../../../dns/reverse";
import { Refusal, unprocessable } from "../../../server/refusal";
import { parseRecordSetId } from "../../../server/server";
import type { Query } from "../query";
import { route } from "../route";
import { knownType } from "./record-body";
import { setJson } from "./record-json";

export const RECORD_LIST_ROUTES = [
  route("GET /zones/:zone/recordsets", async ({ act, param, query }) => {
    const { echo, search } = readSearch(query);
    const { items, nextId } = await act.listSets(param("zone"), echo.recordNameFilter?.toLowerCase(), search);
    return {
      recordSets: items.map((set) => ({ ...setJson(set), accessLevel: set.accessLevel })),
      ...echo,
      nextId,
    };
  }),
  route("GET /recordsets", async ({ act, query }) => {
    const { echo, search } = readSearch(query);
    const { items, nextId } = await act.searchSets(absoluteGlob(echo.recordNameFilter ?? ""), search);
    const recordSets = items.map((set) => ({
      ...setJson(set),
      zoneName: set.zone.name,
      zoneShared: set.zone.shared,
    }));
    return { recordSets, ...echo, nextId };
  }),
  route("GET /zones/:zone/recordsetcount", async ({ act, param }) => ({
    count: await act.countSets(param("zone")),
  })),
];

/** Unknown types and orders are passed over, as clients expect. */
function readSearch(query: Query) {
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
    ownerGroupId: echo.recordOwnerGroupFilter,
    sortBy: byType ? ("type" as const) : ("name" as const),
    descending: (byType ? echo.recordTypeSort : echo.nameSort) === "DESC",
    after,
    maxItems: echo.maxItems,
  };
  return { echo, search };
}

function absoluteGlob(filter: string): string {
  if (filter.replace(/[^a-z\d]/gi, "").length < 2 || /^\*.*\*$/s.test(filter.trim()))
    throw unprocessable(
      "recordNameFilter needs at least two letters or numbers, and cannot both start and end with a wildcard",
    );
  const address = parseAddress(filter);
  return address ? reverseName(address) : filter.toLowerCase().replace(/\.?$/, ".");
}
