import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { SetMap } from "../dns/record-set";
import { isSignerType } from "../dns/record-type";
import type { Mirror } from "../model/governance";
import { hasOtherValues } from "../model/share";
import { describeSet, isVital } from "../model/validation";
import type { PlannedChange } from "./plan";

const MOST_NAMED = 5;

interface View {
  readonly live: SetMap;
  readonly changes: readonly PlannedChange[];
}

/** Only what is declared is copied. This tells of the rest, which would be gone for whoever asks the mirror. */
export function mirrorGaps(zone: Mirror, first: View, mirror: View): Problem[] {
  const served = afterChanges(mirror);
  const lacking = [...afterChanges(first)].filter((set) => {
    const copy = served.get(set);
    return !isVital(set, zone.name) && !isSignerType(set.type) && (!copy || hasOtherValues(set, [copy]));
  });
  if (lacking.length === 0) return [];
  const sets = nameSome(lacking, MOST_NAMED, describeSet);
  return [
    {
      code: "MirrorLacksSets",
      message: `the mirror "${zone.backend}" lacks records that "${zone.mirrorOf}" serves: ${sets}`,
      fix: "declare them, or have their owners apply again, before any resolver is sent to the mirror",
    },
  ];
}

function afterChanges({ live, changes }: View): SetMap {
  const sets = new SetMap(live);
  for (const change of changes) {
    if (change.after) sets.put(change.after);
    else if (sets.has(change)) sets.delete(change);
  }
  return sets;
}
