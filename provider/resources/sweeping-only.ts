import type { SetRef } from "../dns/record-set";
import { byZone, zoneKey } from "../model/governance";
import { describeSet } from "../model/validation";
import type { ResourceRun } from "./writer";

/** Without the state, a set that has no mark may still be a sibling's. Only those that a refresh has shown are swept. */
export function sweepingOnly(run: ResourceRun, undeclared: readonly string[]): ResourceRun {
  const shown = new Set(undeclared);
  const formers = byZone(run.previous?.records);
  const records = run.declared.records.map((list) => {
    const isStray = (set: SetRef) => !list.sets.has(set) && !formers.get(zoneKey(list.zone))?.sets.has(set);
    return {
      ...list,
      ignores: (set: SetRef) => list.ignores(set) || (isStray(set) && !shown.has(describeSet(set))),
    };
  });
  return { ...run, declared: { ...run.declared, records } };
}
