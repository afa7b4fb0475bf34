import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { isAdmin, isStaff, zoneLevel } from "./access";
import { page } from "./paging";
import { sync } from "./processor";
import { ensure } from "./refusal";

export const ZONE_ROUTES = {
  "GET /zones/backendids": () => ["bind"],
  "GET /zones": ({ state, user, query }) => {
    const zones = state.zones.map((zone) => shown(zone, user));
    return page(
      "zones",
      zones.filter(({ accessLevel }) => query.ignoreAccess || accessLevel !== "NoAccess"),
      query,
    );
  },
  "GET /zones/name/*": ({ state, user }, name) => {
    const zone = state.zones.find((other) => other.name === name);
    return { zone: shown(ensure(zone, 404, `Zone with name ${name} does not exists`), user) };
  },
  "GET /zones/*/changes": ({ state, query }, id) => page("zoneChanges", zoneById(state, id).changes, query),
  "POST /zones": ({ state, user, body }) => {
    const { name } = body;
    ensure(!state.zones.some((other) => other.name === name), 409, `Zone with name ${name} already exists.`);
    const settings = readSettings(body, { shared: false }, state, user);
    const zone = {
      id: randomUUID(),
      name,
      status: "Syncing",
      sets: [],
      setChanges: [],
      changes: [],
      ...settings,
    };
    return change(state, zone, () => {
      state.zones.push(zone);
      state.enqueue(() => synced(state, zone));
    });
  },
  "PUT /zones/*": ({ state, user, body }, id) => {
    const zone = ownZone(state, user, id);
    const settings = readSettings(body, zone, state, user);
    return change(state, zone, () => Object.assign(zone, settings));
  },
  "DELETE /zones/*": ({ state, user }, id) => {
    const zone = ownZone(state, user, id);
    return change(state, zone, () => (state.zones = state.zones.filter((other) => other !== zone)));
  },
  "POST /zones/*/sync": ({ state, user }, id) => {
    const zone = ownZone(state, user, id);
    return change(state, zone, () => synced(state, zone));
  },
  "PUT /zones/*/acl/rules": ({ state, user, body }, id) => {
    const [zone, rule] = [ownZone(state, user, id), readRule(body)];
    return change(state, zone, () => zone.acl.rules.push(rule));
  },
  "DELETE /zones/*/acl/rules": ({ state, user, body }, id) => {
    const [zone, rule] = [ownZone(state, user, id), readRule(body)];
    const rules = zone.acl.rules.filter((other) => !isDeepStrictEqual(other, rule));
    return change(state, zone, () => (zone.acl = { rules }));
  },
};

export function zoneById(state, id) {
  return ensure(
    state.zones.find((zone) => zone.id === id),
    404,
    `Zone with id ${id} does not exists`,
  );
}

export function visibleZone(state, user, id) {
  const zone = zoneById(state, id);
  ensure(
    zoneLevel(user, zone) !== "NoAccess",
    403,
    `User ${user.userName} cannot access zone '${zone.name}'`,
  );
  return zone;
}

function ownZone(state, user, id) {
  const zone = zoneById(state, id);
  ensure(isAdmin(user, zone.adminGroupId), 403, `User '${user.userName}' cannot modify zone '${zone.name}'`);
  return zone;
}

function shown(zone, user) {
  return {
    ...zone,
    sets: undefined,
    setChanges: undefined,
    changes: undefined,
    accessLevel: zoneLevel(user, zone),
  };
}

function readSettings({ email, adminGroupId, shared = false, backendId, acl }, old, state, user) {
  ensure(email, 400, { errors: ["Missing Zone.email"] });
  ensure([undefined, "bind"].includes(backendId), 400, `Invalid backendId: [${backendId}]`);
  ensure(shared === old.shared || isStaff(user), 403, "Not authorized to create shared zones.");
  const exists = state.groups.some(({ id }) => id === adminGroupId);
  ensure(exists, 400, `Admin group with ID ${adminGroupId} does not exist`);
  ensure(isAdmin(user, adminGroupId), 403, `User '${user.userName}' cannot create or modify this zone`);
  return { email, adminGroupId, shared, backendId, acl: { rules: (acl?.rules ?? []).map(readRule) } };
}

function readRule({ accessLevel, userId, groupId, recordMask, recordTypes = [], description }) {
  ensure(!userId !== !groupId, 400, "Invalid ACL rule: ACL rules must have a group or user id");
  ensure(!recordMask?.startsWith("*"), 400, `record mask ${recordMask} is an invalid regex`);
  return { accessLevel, userId, groupId, recordMask, recordTypes: [...recordTypes].sort(), description };
}

function change(state, zone, work) {
  const id = randomUUID();
  state.enqueue(async () => {
    await work();
    zone.changes.unshift({ id, status: "Synced" });
  });
  return { id, status: "Pending", zone: { id: zone.id } };
}

async function synced(state, zone) {
  await sync(state.bind, zone);
  Object.assign(zone, { status: "Active", latestSync: new Date().toISOString() });
}
