/** AccessValidations, without global ACLs, test users and CIDR masks. */

const LEVELS = ["NoAccess", "Read", "Write", "Delete"];
const SHARED_TYPES = ["A", "AAAA", "CNAME", "PTR", "TXT"];

export const isStaff = (user) => user.isSuper || user.isSupport;
export const isAdmin = (user, groupId) => user.isSuper || user.groupIds.includes(groupId);
const rulesFor = (user, zone) =>
  zone.acl.rules.filter(({ userId, groupId }) => userId === user.id || user.groupIds.includes(groupId));

export function zoneLevel(user, zone) {
  if (isAdmin(user, zone.adminGroupId)) return "Delete";
  return isStaff(user) || zone.shared || rulesFor(user, zone).length > 0 ? "Read" : "NoAccess";
}

export function setLevel(user, zone, { name, type, ownerGroupId }) {
  const owns = ownerGroupId ? user.groupIds.includes(ownerGroupId) : SHARED_TYPES.includes(type);
  if (isAdmin(user, zone.adminGroupId) || (zone.shared && owns)) return "Delete";
  const rank = ({ userId, recordMask = ".*", recordTypes, accessLevel }) =>
    (userId ? 0 : 10_000) +
    (recordMask === ".*" ? 1000 : 0) +
    (recordTypes.length || 99) * 10 +
    ["NoAccess", "Delete", "Write", "Read"].indexOf(accessLevel);
  const [{ accessLevel = "NoAccess" } = {}] = rulesFor(user, zone)
    .filter(({ recordTypes }) => recordTypes.length === 0 || recordTypes.includes(type))
    .filter(({ recordMask = ".*" }) => new RegExp(`^(?:${recordMask})$`).test(name))
    .sort((a, b) => rank(a) - rank(b));
  return accessLevel === "NoAccess" && isStaff(user) ? "Read" : accessLevel;
}

export function may(user, zone, set, needed) {
  return LEVELS.indexOf(setLevel(user, zone, set)) >= LEVELS.indexOf(needed);
}
