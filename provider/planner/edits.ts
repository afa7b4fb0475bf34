import { targetsOf } from "../dns/rdata";
import { type Rdata, type RecordSet, SetMap, type SetRef, sortRdata } from "../dns/record-set";
import type { SetChange } from "../model/change";
import type { PlacedEdit } from "../model/edit";
import { alignWith, isWritten } from "../model/equivalence";
import { type Finding, finding, isDenial } from "../model/finding";
import type { ZoneRef } from "../model/governance";
import { type Holdings, markOf } from "../model/owner";
import { keepingOptions, plainSet } from "../model/set-options";
import { holdsOneValue } from "../model/spelling";
import { checkRecords } from "./check-records";
import { withNextSerial } from "./diff";
import { type PlannedChange, regroups, zonePlanOf } from "./plan";
import type { Profile } from "./rules/profiles";
import type { Terms } from "./rules/rule";

export const EDIT_TTL = 7200;

/** These and denials are for each edit of a set. Any other finding is for its adds, if it has some. */
const FOR_EVERY_EDIT = ["HighValueDomainError", "RecordRequiresManualReview", "ApexNsFixed"];

export type EditFinding = Finding & { readonly edit: PlacedEdit };

export interface PlannedEdits {
  /** What the edits make of each of their sets, even if that is no change. */
  readonly merged: SetMap<PlannedChange>;
  readonly changes: PlannedChange[];
  readonly refusals: EditFinding[];
  /** Deletes of what is absent, where the profile lets them pass. */
  readonly remarks: EditFinding[];
}

interface SetEdits extends SetRef {
  readonly edits: PlacedEdit[];
}

/** Merges one zone's edits into a change for each set, and checks those. `ownerGroup` is for sets that have none. */
export function planEdits(
  { zone, edits, ownerGroup }: { zone: ZoneRef; edits: readonly PlacedEdit[]; ownerGroup?: string },
  holdings: Holdings,
  terms: Terms,
): PlannedEdits {
  const sets = new SetMap<SetEdits>();
  for (const edit of edits) {
    if (!sets.has(edit)) sets.put({ name: edit.name, type: edit.type, edits: [] });
    sets.get(edit)?.edits.push(edit);
  }
  const faults: EditFinding[] = [];
  const all = Array.from(sets, (set): PlannedChange => {
    const { name, type, before, after } = merge(set, holdings.live.get(set), terms.profile, faults);
    const mark = holdings.known.get(set);
    const group = mark?.ownerGroup ?? (after && set.edits.some(isAdd) ? ownerGroup : undefined);
    return {
      name,
      type,
      before,
      after: withNextSerial(after, before),
      ...(group && { ownerGroup: group }),
      ...(before && { former: markOf(mark) }),
      ...(isWritten(before, after) && { storeOnly: true }),
    };
  });

  const found = checkRecords(zonePlanOf(zone, all), holdings, terms).refusals.flatMap((refusal) =>
    blame(refusal, sets.get(refusal.set)?.edits ?? []),
  );
  // What is wrong with an edit may tell what its set holds.
  const denied = new Set(found.filter(isDenial).map(({ edit }) => edit));
  const told = faults.filter(({ edit }) => !denied.has(edit));
  const passes = ({ code }: Finding) => code === "RecordDoesNotExist" && !terms.profile.refusesRedundantEdits;
  return {
    merged: new SetMap(all),
    changes: all.filter((change) => !change.storeOnly || regroups(change)),
    refusals: [...found, ...told.filter((fault) => !passes(fault))],
    remarks: told.filter(passes),
  };
}

function blame(found: Finding, edits: readonly PlacedEdit[]): EditFinding[] {
  const { code, target } = found;
  const adds = isDenial(found) || FOR_EVERY_EDIT.includes(code) ? [] : edits.filter(isAdd);
  const naming = adds.filter(({ record }) => target && record && targetsOf(record).includes(target));
  return ([naming, adds].find((some) => some.length > 0) ?? edits).map((edit) => ({ ...found, edit }));
}

function merge(
  set: SetEdits,
  before: RecordSet | undefined,
  profile: Profile,
  faults: EditFinding[],
): SetChange {
  const { name, type, edits } = set;
  const live = before && plainSet(before);
  const fail = (edit: PlacedEdit, code: string, cause: string, fix: string) =>
    faults.push({ ...finding(set, code, cause, fix), edit, rival: live?.type });
  const valueOf = ({ record }: PlacedEdit): Rdata | undefined => record && alignWith(record, live).rdata[0];
  const [adds, deletes] = [edits.filter(isAdd), edits.filter((edit) => !isAdd(edit))];

  const values = new Set(live?.rdata);
  for (const edit of deletes) {
    const value = valueOf(edit);
    if (!live || (value !== undefined && !live.rdata.includes(value)))
      fail(
        edit,
        "RecordDoesNotExist",
        live ? "does not hold that value" : "does not exist",
        "drop this change",
      );
    else if (value === undefined) values.clear();
    else values.delete(value);
  }

  const added = new Set<Rdata>();
  const ttl = adds.find(({ input }) => input.ttl !== undefined)?.input.ttl;
  const crowded = holdsOneValue(type) && new Set([...values, ...adds.map(valueOf)]).size > 1;
  for (const edit of adds) {
    const value = valueOf(edit) as Rdata;
    if (live && deletes.length === 0 && (profile.refusesRedundantEdits || !live.rdata.includes(value)))
      fail(edit, "RecordAlreadyExists", "already exists", "delete it in the same batch to replace it");
    else if (crowded || (added.has(value) && profile.refusesRedundantEdits))
      fail(edit, "RecordNameNotUniqueInBatch", "is added twice", "keep one of the changes");
    else if ((edit.input.ttl ?? ttl) !== ttl && profile.refusesSecondTtl)
      fail(edit, "InvalidTTL", "is given two TTLs", "give all of its records the same one");
    added.add(value);
  }
  const after = { name, type, ttl: ttl ?? live?.ttl ?? EDIT_TTL, rdata: sortRdata([...values, ...added]) };
  return {
    name,
    type,
    before: before ?? null,
    after: after.rdata.length > 0 ? keepingOptions(before, after) : null,
  };
}

function isAdd({ input }: PlacedEdit): boolean {
  return input.changeType === "Add";
}
