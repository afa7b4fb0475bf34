import { parseName } from "../../../dns/name";
import { isReverse } from "../../../dns/reverse";
import { compilePattern, globAsExpression } from "../../../model/access/pattern";
import type { Zone } from "../../../model/governance";
import { Refusal } from "../../../server/refusal";
import type { ZoneChange } from "../../../server/server";
import { ruleBody, wholeSeconds, zoneBody } from "../../../vinyldns/schemas";
import { readBody } from "../body";
import type { Query } from "../query";
import { route, type SignedCall } from "../route";

const MOST_ZONES = 100;

export const ZONE_ROUTES = [
  changing("POST /zones", ({ act, body }) => act.saveZone(readBody("Zone", zoneBody, body()))),
  changing("PUT /zones/:zone", ({ act, param, body }) => {
    const { id = param("zone"), ...input } = readBody("Zone", zoneBody, body());
    if (id !== param("zone")) throw new Refusal("invalid", "The zone in the body is not the one in the path");
    return act.saveZone(input, id);
  }),
  changing("DELETE /zones/:zone", ({ act, param }) => act.abandonZone(param("zone"))),
  changing("POST /zones/:zone/sync", ({ act, param }) => act.syncZone(param("zone"))),
  changing("PUT /zones/:zone/acl/rules", ({ act, param, body }) =>
    act.addRule(param("zone"), readBody("ACLRule", ruleBody, body())),
  ),
  changing("DELETE /zones/:zone/acl/rules", ({ act, param, body }) =>
    act.removeRule(param("zone"), readBody("ACLRule", ruleBody, body())),
  ),
  route("GET /zones/:zone", async ({ act, param }) => ({ zone: await act.getZone(param("zone")) })),
  route("GET /zones/:zone/details", async ({ act, param }) => {
    const { name, email, status, adminGroupId, adminGroupName } = await act.getZone(param("zone"));
    return { zone: { name, email, status, adminGroupId, adminGroupName } };
  }),
  route("GET /zones/name/:name", async ({ act, param }) => ({
    zone: await act.getZoneNamed(parseName(param("name"))),
  })),
  route("GET /zones/backendids", ({ server }) => [...server.backends.keys()]),
  route("GET /zones", async ({ act, query }) => {
    const listing = listingOf(query);
    const [includeReverse, byGroup] = [query.flag("includeReverse", true), query.flag("searchByAdminGroup")];
    const matches = filterOf(listing.nameFilter, byGroup ? "" : ".");
    const keep = ({ name, adminGroup = "" }: Zone) =>
      (includeReverse || !isReverse(name)) && matches(byGroup ? adminGroup : name);
    return {
      ...(await act.listZones({ ...listing, keep, all: listing.ignoreAccess })),
      ...listing,
      includeReverse,
    };
  }),
  route("GET /zones/:zone/changes", async ({ act, param, query }) => {
    const [zoneId, page] = [param("zone"), query.logPaging()];
    const { items, nextId } = await act.listZoneChanges(zoneId, page);
    const cursors = { startFrom: query.text("startFrom"), nextId: nextId?.toString() };
    return { zoneId, zoneChanges: items.map(changeJson), ...page, ...cursors };
  }),
  route("GET /zones/deleted/changes", async ({ act, query }) => {
    const { nameFilter, ...listing } = listingOf(query);
    const { items, nextId } = await act.listDeletedZones(query.logPaging(), filterOf(nameFilter, "."));
    const zonesDeletedInfo = items.map((item) => ({ ...item, zoneChange: changeJson(item.zoneChange) }));
    return { zonesDeletedInfo, zoneChangeFilter: nameFilter, ...listing, nextId: nextId?.toString() };
  }),
  route("GET /metrics/health/zonechangesfailure", async ({ act, query }) => {
    const { startFrom = 0, maxItems } = query.logPaging();
    const { items, nextId = 0 } = await act.listFailedZoneChanges({ startFrom, maxItems });
    return { failedZoneChanges: items.map(changeJson), startFrom, maxItems, nextId };
  }),
];

/** The change has been carried out by the time of the answer, but clients expect to be told that it is pending. */
function changing(line: Parameters<typeof route>[0], work: (call: SignedCall) => Promise<ZoneChange>) {
  return route(line, async (call) => ({ ...changeJson(await work(call)), status: "Pending" }), 202);
}

function changeJson(change: ZoneChange): object {
  return { ...change, created: wholeSeconds(change.created) };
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
  return compilePattern(globAsExpression(glob));
}
