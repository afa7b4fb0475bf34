import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import type { SetChange } from "../model/change";
import { describeSet, isVital, nameServersOf } from "../model/validation";

/** Leaves out of an undoing the deletes of what a new zone stands on: its SOA, its NS and those servers' addresses. */
export function keepFooting<Change extends SetChange>(
  zone: Name,
  inverse: readonly Change[],
): { changes: Change[]; kept: Problem[] } {
  const doomed = inverse.flatMap(({ before, after }) => (before && !after ? before : []));
  const servers = nameServersOf(doomed, (set) => isVital(set, zone));
  const footing = new Set(
    doomed.filter((set) => isVital(set, zone) || (["A", "AAAA"].includes(set.type) && servers.has(set.name))),
  );
  return {
    changes: inverse.filter(({ before }) => !before || !footing.has(before)),
    kept: Array.from(footing, (set) => ({
      code: "LeftInDns",
      message: `${describeSet(set)} stays, since the new zone is not deleted and needs it`,
    })),
  };
}
