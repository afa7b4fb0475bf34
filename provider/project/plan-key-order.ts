/** The order in which format 1 has always been written, and its checksum taken. Any other key follows, by name. */
// prettier-ignore
const KEYS = [
  "owner", "as", "digest", "routes", "cautions", "governance", "zones",
  "kind", "zone", "location", "hostedZone", "missing", "changes", "claims", "releases",
  "address", "key", "transfer", "consent", "code", "message", "fix",
  "name", "backend", "type", "before", "after", "accessLevel", "group", "user", "recordMask", "recordTypes",
  "email", "description", "adminGroup", "shared", "members", "admins",
  "takeover", "ownerGroup", "former", "storeOnly", "holder", "ttl", "values",
];

const ranksOf = (keys: readonly string[]) => new Map(keys.map((key, rank) => [key, rank]));
const RANKS = ranksOf(KEYS);
/** A change that writes a set has its `former` first. */
const RANKS_IN_WRITE = ranksOf(
  KEYS.flatMap((key) => (key === "former" ? [] : key === "ownerGroup" ? ["former", key] : key)),
);

/** A saved plan's data with their keys in one order, whatever a JSON tool has done to it. */
export function inPlanOrder(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(inPlanOrder);
  const fields = value as Record<string, unknown>;
  const ranks = fields.after && !fields.storeOnly ? RANKS_IN_WRITE : RANKS;
  const rank = (key: string) => ranks.get(key) ?? KEYS.length;
  const keys = Object.keys(fields).sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
  return Object.fromEntries(keys.map((key) => [key, inPlanOrder(fields[key])]));
}
