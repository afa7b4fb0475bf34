import { z } from "zod";
import { nextRuns, textFilter } from "../../../server/server";
import { zoneBody } from "../../../vinyldns/schemas";
import { procedure } from "../procedure";
import { showSetChange } from "../shapes";
import { logCursor, PAGE_SIZE, search, toListing } from "./paging";

const RUNS_SHOWN = 3;
const MOST_STRAYED = 200;

const inZone = z.object({ zoneId: z.string() });
const revision = z.object({
  /** Without it, the zone is to be connected. */
  zoneId: z.string().optional(),
  name: z.string().trim().min(1, "the zone needs a name").optional(),
  email: z.string().trim().optional(),
  adminGroupId: z.string().optional(),
  shared: z.boolean().optional(),
  route: zoneBody.pick({ backendId: true, connection: true, transferConnection: true }).optional(),
  schedule: z.string().trim().optional(),
});

export const ZONE_PROCEDURES = {
  zones: procedure(search, ({ act }, { from, ...query }) =>
    act.findZones({ ...query, startFrom: from, maxItems: PAGE_SIZE }).then(toListing),
  ),
  abandonedZones: procedure(
    z.object({ text: z.string(), from: logCursor }),
    async ({ act }, { text, from }) => {
      const matches = textFilter(text);
      const page = { startFrom: from, maxItems: PAGE_SIZE };
      const { items, nextId } = await act.listDeletedZones(page, (...names) => names.some(matches));
      const zones = items.map(({ zoneChange: { id, created, zone }, adminGroupName, userName }) => {
        return { id, name: zone.name, adminGroup: adminGroupName, userName, time: created };
      });
      return toListing({ items: zones, nextId });
    },
  ),
  zone: procedure(inZone, ({ act }, { zoneId }) => act.describeZone(zoneId)),
  zoneChanges: procedure(inZone.extend({ from: logCursor }), ({ act }, { zoneId, from }) =>
    act.getZoneHistory(zoneId, { startFrom: from, maxItems: PAGE_SIZE }).then(toListing),
  ),

  zoneSetup: procedure(inZone, ({ act }, { zoneId }) => act.getZoneSetup(zoneId)),
  zoneChoices: procedure(z.object({}), ({ act }) => act.getZoneChoices()),
  nextRuns: procedure(z.object({ schedule: z.string().trim() }), (_, { schedule }) =>
    nextRuns(schedule, RUNS_SHOWN),
  ),
  previewZone: procedure(revision, ({ act }, { zoneId, ...change }) => act.previewZone(change, zoneId)),
  saveZone: procedure(revision, async ({ act }, { zoneId, ...change }) => {
    const { zone } = await act.reviseZone(change, zoneId);
    return { id: zone.id };
  }),
  abandonZone: procedure(inZone, async ({ act }, { zoneId }) => void (await act.abandonZone(zoneId))),

  zoneHealth: procedure(inZone, ({ act }, { zoneId }) => act.getZoneHealth(zoneId)),
  failedRecordChanges: procedure(inZone, ({ act }, { zoneId }) => act.listFailedRecordChanges(zoneId)),
  strayedSets: procedure(inZone, async ({ act }, { zoneId }) => {
    const sets = await act.listStrayedSets(zoneId);
    const changes = sets.slice(0, MOST_STRAYED).map((set) => ({ ...showSetChange(set), owner: set.owner }));
    return { changes, count: sets.length };
  }),
  compareZone: procedure(inZone, async ({ act }, { zoneId }) => {
    const { changes, count } = await act.compareZone(zoneId);
    return { changes: changes.map(showSetChange), count };
  }),
  syncZone: procedure(inZone, async ({ act }, { zoneId }) => {
    const { status } = await act.syncZone(zoneId);
    return { failed: status === "Failed" };
  }),
};
