import { describeOptions } from "../../../dns/types/describe-options";
import { optionsOf } from "../../../dns/types/value-options";
import type { ShownChange, ShownSet } from "../../../server/server";
import { toRecordData } from "../../../vinyldns/record-data";
import { wholeSeconds } from "../../../vinyldns/schemas";

const PENDING_STATUS = { Create: "Pending", Update: "PendingUpdate", Delete: "PendingDelete" };

/** A set that the API did not create is as old as its zone. Clients need a date even where a manifest made both. */
export function setJson(set: ShownSet, status = "Active"): object {
  const { id, zoneId, zone, name, spelling, type, ttl, rdata, created, updated } = set;
  return {
    id,
    zoneId,
    name: spelling,
    fqdn: name === zone.name ? name : `${spelling}.${zone.name}`,
    type,
    ttl,
    records: rdata.map((one) => {
      const options = optionsOf(one);
      return { ...toRecordData(type, one), options: options && describeOptions(options) };
    }),
    status,
    created: wholeSeconds(created ?? zone.created ?? new Date(0).toISOString()),
    updated: updated && wholeSeconds(updated),
    account: "system",
    ownerGroupId: set.ownerGroupId,
    ownerGroupName: set.ownerGroupName,
    recordSetGroupChange: set.transfer && { ...set.transfer, contested: undefined },
  };
}

export function changeJson(change: ShownChange): object {
  const { recordSet, updates, created, status, changeType } = change;
  const stands = status === "Complete" && changeType !== "Delete";
  return {
    ...change,
    zone: recordSet.zone,
    created: wholeSeconds(created),
    recordSet: setJson(
      recordSet,
      status === "Pending" ? PENDING_STATUS[changeType] : stands ? "Active" : "Inactive",
    ),
    updates: updates && setJson(updates),
  };
}
