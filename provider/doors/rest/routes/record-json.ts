import { toRecordData } from "../../../vinyldns/record-data";
import type { Directory } from "../../../server/directory";
import type { RecordChange } from "../../../server/records/changes";
import { screenChange } from "../../../server/records/read";
import type { SetView } from "../../../server/records/view";
import type { ZoneView } from "../../../server/zones/view";
import { moment } from "../route";

const PENDING_STATUS = { Create: "Pending", Update: "PendingUpdate", Delete: "PendingDelete" };

/** A set that the API did not create is as old as its zone. Clients need a date even where a manifest made both. */
export function setJson(set: SetView, directory: Directory, zone: ZoneView, status = "Active"): object {
  const { id, zoneId, name, spelling, type, ttl, rdata, created, updated, ownerGroupId, transfer } = set;
  return {
    id,
    zoneId,
    name: spelling,
    fqdn: name === zone.name ? name : `${spelling}.${zone.name}`,
    type,
    ttl,
    records: rdata.map((one) => toRecordData(type, one)),
    status,
    created: moment(created ?? zone.created ?? new Date(0).toISOString()),
    updated: updated && moment(updated),
    account: "system",
    ownerGroupId,
    ownerGroupName: directory.groupById(ownerGroupId)?.group.name,
    recordSetGroupChange: transfer,
  };
}

export function changeJson(logged: RecordChange, directory: Directory, zone: ZoneView): object {
  const { change, hidden } = screenChange(directory, logged);
  const { recordSet, updates, created, status, changeType, systemMessage } = change;
  const stands = status === "Complete" && changeType !== "Delete";
  return {
    ...change,
    zone,
    created: moment(created),
    systemMessage: hidden ? undefined : systemMessage,
    recordSet: setJson(
      recordSet,
      directory,
      zone,
      status === "Pending" ? PENDING_STATUS[changeType] : stands ? "Active" : "Inactive",
    ),
    updates: updates && setJson(updates, directory, zone),
  };
}
