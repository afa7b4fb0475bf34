import { z } from "zod";
import { mapAll } from "../../base/concurrency";
import { UserError } from "../../base/problems";
import type { ZoneRef } from "../../model/governance";
import type { HistoryFilter, HistoryPage } from "../../model/history";
import { NOBODY } from "../../model/owner";
import { wireChange, type WireSet, wireSet } from "../schemas";
import { type ApiDirectory, notConnected, READS_AT_ONCE } from "./directory";
import { readSet } from "./list-sets";

type Entry = HistoryPage["entries"][number];

const loggedChange = wireChange.extend({
  changeType: z.string(),
  created: z.string().refine((text) => !Number.isNaN(Date.parse(text))),
  userId: z.string(),
  userName: z.string().optional(),
  recordSet: wireSet,
  updates: wireSet.optional(),
});

/** Everybody's changes to the record sets of these zones, as the server logs them. Each is a batch of one. */
export async function serverHistory(
  filter: HistoryFilter,
  zones: readonly ZoneRef[],
  directory: ApiDirectory,
): Promise<HistoryPage> {
  const skipped = Number(filter.from ?? 0);
  if (!Number.isSafeInteger(skipped) || skipped < 0) {
    const fix = "give the mark that the page before printed";
    throw new UserError({ code: "InvalidValue", message: `"${filter.from}" marks no page`, fix });
  }
  const end = skipped + filter.limit;
  const all = (await mapAll(zones, READS_AT_ONCE, (zone) => newest(end + 1, filter, zone, directory))).flat();
  all.sort((a, b) => b.batch.createdAt.localeCompare(a.batch.createdAt));
  return { entries: all.slice(skipped, end), next: all.length > end ? String(end) : undefined };
}

async function newest(
  count: number,
  filter: HistoryFilter,
  zone: ZoneRef,
  directory: ApiDirectory,
): Promise<Entry[]> {
  const { id } = (await directory.zoneNamed(zone.name)) ?? {};
  if (!id) throw notConnected(zone.name);
  const call = { path: ["zones", id, "recordsetchanges"], purpose: `list the changes of ${zone.name}` };
  const dialect = await directory.api.dialect();
  const read = (wire: WireSet) => {
    const { name, type, ttl, rdata } = readSet(wire, zone.name, dialect);
    return { name, type, ttl, rdata };
  };
  const entries: Entry[] = [];
  for await (const logged of directory.api.list("recordSetChanges", loggedChange, call)) {
    const createdAt = new Date(logged.created).toISOString();
    if (entries.length === count || createdAt < (filter.since ?? "")) break;
    const set = read(logged.recordSet);
    const { name, type } = set;
    const user = logged.userName ?? (await directory.user(logged.userId))?.userName ?? logged.userId;
    const matches =
      (filter.name ?? name) === name && (filter.type ?? type) === type && (filter.user ?? user) === user;
    if (!matches || createdAt > (filter.until ?? createdAt)) continue;
    const status = logged.status === "Complete" || logged.status === "Failed" ? logged.status : undefined;
    const old = logged.changeType === "Create" ? undefined : logged.updates;
    const sides =
      logged.changeType === "Delete"
        ? { before: set, after: null }
        : { before: old ? read(old) : null, after: set };
    entries.push({
      batch: {
        id: logged.id,
        origin: logged.changeType === "Sync" ? "sync" : "edit",
        createdAt,
        user,
        owner: NOBODY,
        status: status ?? "PendingProcessing",
        message: logged.systemMessage,
      },
      change: {
        kind: "recordSet",
        zone,
        name,
        type,
        ...sides,
        status: status ?? "Pending",
        ...(set.rdata.length === 0 && { hidden: true }),
      },
    });
  }
  return entries;
}
