import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { byZone, firstViewOf, isMirror, zoneKey } from "../model/governance";
import type { GovernanceChange } from "../model/history";
import type { KnownZone } from "../model/known";
import { NOBODY } from "../model/owner";

const MOST_NAMED = 5;

/** A move takes only its own owner along. The others would go on writing to a host that nobody asks. */
export function leftOnOldHost(
  changes: readonly GovernanceChange[],
  known: readonly KnownZone[],
  mover: string,
): Problem[] {
  return changes.flatMap((change) => {
    if (change.kind !== "zone") return [];
    const { before, after } = change;
    if (!before || !after || !isMirror(before) || isMirror(after)) return [];
    const { declaredBy = [] } = byZone(known).get(zoneKey(firstViewOf(before))) ?? {};
    const others = declaredBy.filter((owner) => owner !== mover && owner !== NOBODY);
    if (others.length === 0) return [];
    return {
      code: "OwnersLeftBehind",
      message: `other owners still declare ${after.name} on "${before.mirrorOf}", and their changes will not reach "${after.backend}": ${nameSome(others, MOST_NAMED, (owner) => owner)}`,
      fix: `have each make "${after.backend}" its backend, and apply`,
    };
  });
}
