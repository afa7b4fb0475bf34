import { parseName } from "../../../dns/name";
import { parseType } from "../../../dns/record-type";
import type { Directory } from "../../../server/directory";
import { RECORD_CHANGES, type RecordChange } from "../../../server/records/changes";
import { denied, screenChange, visibleZone } from "../../../server/records/read";
import { Refusal } from "../../../server/refusal";
import { canSeeZone, viewZone } from "../../../server/zones/view";
import type { ServerReader } from "../../../store/server-store";
import { logPage, type Query } from "../query";
import { reading, type Route } from "../route";
import { changeJson } from "./record-json";

export const RECORD_CHANGE_ROUTES: readonly Route[] = [
  {
    method: "GET",
    path: "/zones/:zone/recordsets/:recordSet/changes/:change",
    handle: reading(async ({ param, caller }, directory, reader) => {
      const known = directory.zone(param("zone"));
      const change = await reader.document(RECORD_CHANGES, param("change"));
      if (change?.recordSet.zoneId !== known.id)
        throw new Refusal(
          "missing",
          `Unable to find record set change with id ${param("change")} in this zone`,
        );
      // Whoever asked for a hidden set may follow their request, without its records.
      const own = change.userId === caller.id && canSeeZone(directory, known);
      if (!own && screenChange(directory, change).hidden)
        throw denied(directory, "view", change.recordSet.spelling, known);
      return changeJson(change, directory, await viewZone(reader, directory, known));
    }),
  },
  {
    method: "GET",
    path: "/zones/:zone/recordsetchanges",
    handle: reading(async ({ param, query }, directory, reader) => {
      const { items, ...page } = await changePage(reader, directory, param("zone"), query, () => true);
      return { zoneId: param("zone"), recordSetChanges: items, ...page };
    }),
  },
  {
    method: "GET",
    path: "/recordsetchange/history",
    handle: reading(async ({ query }, directory, reader) => {
      const [zoneId, fqdn, recordType] = [query.text("zoneId"), query.text("fqdn"), query.text("recordType")];
      if (!zoneId || !fqdn || !recordType)
        throw new Refusal("invalid", "recordType, fqdn and zoneId cannot be empty");
      const [name, type] = [parseName(fqdn), parseType(recordType)];
      const { items, ...page } = await changePage(
        reader,
        directory,
        zoneId,
        query,
        ({ recordSet }) => recordSet.name === name && recordSet.type === type,
      );
      return { zoneId, recordSetChanges: items, ...page };
    }),
  },
  {
    method: "GET",
    path: "/metrics/health/zones/:zone/recordsetchangesfailure",
    handle: reading(async ({ param, query }, directory, reader) => {
      const {
        items,
        maxItems,
        startFrom = 0,
        nextId = 0,
      } = await changePage(reader, directory, param("zone"), query, ({ status }) => status === "Failed");
      return { failedRecordSetChanges: items, startFrom, nextId, maxItems };
    }),
  },
];

/** Changes to hidden sets are left out. A `startFrom` that marks no change of the zone gives an empty page. */
async function changePage(
  reader: ServerReader,
  directory: Directory,
  zoneId: string,
  query: Query,
  keep: (change: RecordChange) => boolean,
) {
  const page = { startFrom: query.integer("startFrom"), maxItems: query.maxItems() };
  const zone = await viewZone(reader, directory, visibleZone(directory, zoneId));
  const from = page.startFrom;
  const astray =
    from && (await reader.documents(RECORD_CHANGES, { parent: zoneId, from, limit: 1 }))[0]?.serial !== from;
  const { items, nextId } = astray
    ? { items: [], nextId: undefined }
    : await logPage(
        reader,
        RECORD_CHANGES,
        { parent: zoneId, ...page },
        (change) => keep(change) && !screenChange(directory, change).hidden,
      );
  return { items: items.map((change) => changeJson(change, directory, zone)), ...page, nextId };
}
