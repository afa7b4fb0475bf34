import { nameSome } from "../base/name-some";
import type { Problem } from "../base/problems";
import { SetMap, type SetRef } from "../dns/record-set";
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

/** Only what is declared is copied or removed. This tells of the rest, in which the two hosts' answers differ. */
export function mirrorGaps(zone: Mirror, first: View, mirror: View): Problem[] {
  const [wanted, served] = [afterChanges(first), afterChanges(mirror)];
  const isCopied = (set: SetRef) => !isVital(set, zone.name) && !isSignerType(set.type);
  const lacking = [...wanted].filter((set) => {
    const copy = served.get(set);
    return isCopied(set) && (!copy || hasOtherValues(set, [copy]));
  });
  const extra = [...served].filter((set) => isCopied(set) && !wanted.has(set));
  const problems: Problem[] = [];
  if (lacking.length > 0)
    problems.push({
      code: "MirrorLacksSets",
      message: `the mirror "${zone.backend}" lacks records that "${zone.mirrorOf}" serves: ${nameSome(lacking, MOST_NAMED, describeSet)}`,
      fix: "declare them, or have their owners apply again, before any resolver is sent to the mirror",
    });
  if (extra.length > 0)
    problems.push({
      code: "MirrorHasOtherSets",
      message: `the mirror "${zone.backend}" serves records that "${zone.mirrorOf}" lacks: ${nameSome(extra, MOST_NAMED, describeSet)}`,
      fix: "declare them, or remove them there, as manage: all does",
    });
  return problems;
}

function afterChanges({ live, changes }: View): SetMap {
  const sets = new SetMap(live);
  for (const change of changes) {
    if (change.after) sets.put(change.after);
    else if (sets.has(change)) sets.delete(change);
  }
  return sets;
}
