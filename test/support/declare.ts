import { parseName } from "../../provider/dns/name";
import { SetMap } from "../../provider/dns/record-set";
import { NO_DECLARATIONS } from "../../provider/model/declarations";
import { ignoreMatcher } from "../../provider/model/ignore";
import { declareSet, spellValues } from "../../provider/model/spelling";

export const ZONE = parseName("example.test");

/** Reads `www A 192.0.2.1 | 192.0.2.2`, with an optional TTL before the type. */
export function set(line, zone = ZONE) {
  const [, name, ttl = "300", type, values] = /^(\S+) (?:(\d+) )?(\S+) (.*)$/s.exec(line);
  return declareSet(zone, { name, type, ttl: Number(ttl), values: values.split(" | ") });
}

export function sets(lines, zone = ZONE) {
  return new SetMap(lines.map((line) => set(line, zone)));
}

export function records(lines, { name = ZONE, backend = "dns", manage = "declared", ignore = [] } = {}) {
  const ignores = ignoreMatcher(name, ignore);
  return { zone: { name, backend }, manage, ignores, sets: sets(lines, name), placeOf: () => undefined };
}

/** A manifest's run, which declares each of the zones and its records. */
export function manifestRun(zones, { owner = "dnsform.yaml", ...options } = {}) {
  const declared = { ...NO_DECLARATIONS, zones: zones.map(({ zone }) => ({ zone })), records: zones };
  return { owner: { kind: "manifest", id: owner }, declared, ...options };
}

/** A resource of the stack `stack/`. `others` are the names and types that the rest of the run declares. */
export function resourceOwner(id, others = []) {
  return {
    kind: "resource",
    id: `stack/${id}`,
    claimedAt: 1,
    heldSince: 1,
    statusOf: (other) => (other.startsWith("stack/") ? "unknown" : "foreign"),
    heldElsewhere: () => [],
    groups: () => [],
    isSibling: (other) => other.startsWith("stack/"),
    declaredElsewhere: (_, { name, type }) => others.includes(`${name.split(".")[0]} ${type}`),
  };
}

/** A change as `+ www A 192.0.2.1`. */
export function brief({ name, type, before, after }) {
  const sign = !before ? "+" : after ? "~" : "-";
  const values = after ? ` ${spellValues(after).join(" | ")}` : "";
  return `${sign} ${name === ZONE ? "@" : name.replace(`.${ZONE}`, "")} ${type}${values}`;
}

export function problemsFrom(work) {
  try {
    work();
  } catch (error) {
    return error.problems;
  }
  throw new Error("expected a UserError");
}
