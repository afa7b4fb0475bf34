import { isAdmin, may, setLevel } from "./access";
import { page, pageOfSets } from "./paging";
import { applyToDns, newChange, store } from "./processor";
import { checkDelete, checkSet, readSet } from "./record-rules";
import { ensure } from "./refusal";
import { visibleZone, zoneById } from "./zone-routes";

export const RECORD_ROUTES = {
  "GET /zones/*/recordsets": ({ state, user, query }, zoneId) => {
    const zone = visibleZone(state, user, zoneId);
    const { recordSets, nextId } = pageOfSets(zone.sets, query);
    // The data of a set are listed whatever its level.
    return { recordSets: recordSets.map((set) => listed(state, user, zone, set)), nextId };
  },
  "GET /zones/*/recordsetcount": ({ state, user }, zoneId) => ({
    count: visibleZone(state, user, zoneId).sets.length,
  }),
  "GET /zones/*/recordsetchanges": ({ state, user, query }, zoneId) =>
    page("recordSetChanges", visibleZone(state, user, zoneId).setChanges, query),
  "GET /zones/*/recordsets/*/changes/*": ({ state }, zoneId, _setId, id) =>
    ensure(
      zoneById(state, zoneId).setChanges.find((change) => change.id === id),
      404,
      `Unable to find record set change with id ${id}`,
    ),
  "POST /zones/*/recordsets": (request, zoneId) => edit(request, zoneId),
  "PUT /zones/*/recordsets/*": edit,
  "DELETE /zones/*/recordsets/*": edit,
};

function listed(state, user, zone, set) {
  const ownerGroupName = state.groups.find(({ id }) => id === set.ownerGroupId)?.name;
  return { ...set, ownerGroupName, accessLevel: setLevel(user, zone, set) };
}

/** Names that need a review are not looked for on these routes. */
function edit({ state, user, body }, zoneId, setId?) {
  const zone = zoneById(state, zoneId);
  const old = zone.sets.find(({ id }) => id === setId);
  ensure(old || !setId, 404, `RecordSet with id ${setId} does not exist.`);
  const set = body && readSet(body, zone);
  const isAllowed = may(user, zone, old ?? { ...set, ownerGroupId: undefined }, set ? "Write" : "Delete");
  ensure(isAllowed, 403, `User ${user.userName} does not have access to change ${(set ?? old).name}`);
  if (set) {
    const { ownerGroupId } = set;
    const isMember = !ownerGroupId || isAdmin(user, ownerGroupId);
    ensure(isMember, 422, `User not in record owner group with id "${ownerGroupId}"`);
    checkSet(set, old, zone, state.dottedZones);
  } else checkDelete(old, zone);
  const change = newChange(zone, user.id, old, set);
  state.enqueue(async () => {
    await applyToDns(state.bind, zone, [change]);
    store(zone, [change]);
  });
  return change;
}
