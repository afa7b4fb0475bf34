import type { SetRef } from "../../dns/record-set";
import type { Policy } from "../../model/policy";
import type { Caution, ZonePlan } from "../plan";

/**
 * Guards against a manifest or a program that has lost its records. The share is of the sets that it manages, so that
 * other owners' sets do not hide the loss.
 */
export function massDelete(
  { zone, changes }: Pick<ZonePlan, "zone" | "changes">,
  { declared, live }: { declared: Iterable<SetRef>; live: Iterable<SetRef> },
  { massDeletePercent = 30, massDeleteCount = 3 }: Policy,
): Omit<Caution, "fix"> | undefined {
  const deletes = changes.filter(({ after }) => !after);
  if (deletes.length === 0) return undefined;
  const created = changes.filter(({ before }) => !before);
  // A name that only changes type loses nothing.
  const refilled = new Set(created.map(({ name }) => name));
  const lost = deletes.filter(({ name }) => !refilled.has(name)).length;

  const countOf = (sets: Iterable<SetRef>) => {
    let count = 0;
    for (const { name, type } of sets) if (name !== zone.name || (type !== "SOA" && type !== "NS")) count++;
    return count;
  };
  const kept = countOf(declared);
  const total = Math.max(kept - created.length, 0) + deletes.length;
  const tooMany = lost > massDeleteCount && lost * 100 > massDeletePercent * total;
  // Giving up one's only set is an ordinary edit, unless it is the zone's last.
  const emptied = kept === 0 && (lost > 1 || countOf(live) === lost);
  if (!tooMany && !emptied) return undefined;
  const share = lost < total ? `${lost} of the ${total}` : `all (${lost}) of the`;
  return {
    consent: "allowMassDelete",
    code: "MassDelete",
    message: `the plan deletes ${share} record sets that it manages in ${zone.name}`,
  };
}
