import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import { type Rdata, type RecordSet, SetMap, type SetRef, sortRdata } from "../dns/record-set";
import { atEdit, type PlacedEdit } from "../model/edit";
import type { SetChange } from "../model/change";
import { alignWith } from "../model/equivalence";
import { holdsOneValue } from "../model/spelling";
import { describeSet, excludeEachOther, misplacement } from "../model/validation";

export const EDIT_TTL = 7200;

/** The single changes that concern one set. */
export interface SetEdits extends SetRef {
  readonly edits: PlacedEdit[];
}

export function bySet(changes: readonly PlacedEdit[]): SetMap<SetEdits> {
  const sets = new SetMap<SetEdits>();
  for (const change of changes) {
    const entry = sets.get(change) ?? { name: change.name, type: change.type, edits: [] };
    entry.edits.push(change);
    sets.put(entry);
  }
  return sets;
}

/** The context stage: merges one zone's single changes into a change for each set. `live` has their whole names. */
export function mergeEdits(sets: SetMap<SetEdits>, live: SetMap, zone: Name) {
  const problems: Problem[] = [];
  const merged = new SetMap(Array.from(sets, (set) => merge(set, live.get(set), problems)));
  for (const { name, type, edits } of sets) {
    const remaining = [
      ...live.at(name).filter((set) => !merged.has(set)),
      ...merged.at(name).flatMap(({ after }) => after ?? []),
    ];
    const rival = remaining.find((other) => excludeEachOther(other.type, type));
    const problem =
      misplacement({ name, type }, zone) ??
      (rival && {
        code: "CnameIsNotUniqueError",
        message: `${name} ${type} cannot stand beside the ${rival.type} there`,
        fix: `delete the ${rival.type} in the same batch`,
      });
    if (problem) for (const { index } of edits.filter(isAdd)) problems.push(atEdit(index, problem));
  }
  return { changes: [...merged], problems };
}

function merge({ name, type, edits }: SetEdits, live: RecordSet | undefined, problems: Problem[]): SetChange {
  const subject = describeSet({ name, type });
  const fail = ({ index }: PlacedEdit, code: string, cause: string, fix: string) =>
    problems.push(atEdit(index, { code, message: `${subject} ${cause}`, fix }));
  const valueOf = ({ record }: PlacedEdit): Rdata | undefined => record && alignWith(record, live).rdata[0];

  const values = new Set(live?.rdata);
  const deletes = edits.filter((edit) => !isAdd(edit));
  for (const edit of deletes) {
    const value = valueOf(edit);
    if (!live || (value !== undefined && !live.rdata.includes(value))) {
      fail(
        edit,
        "RecordDoesNotExist",
        live ? "does not hold that value" : "does not exist",
        "drop this change",
      );
    } else if (value === undefined) values.clear();
    else values.delete(value);
  }

  const added = new Set<Rdata>();
  const ttl = edits.find((edit) => isAdd(edit) && edit.input.ttl !== undefined)?.input.ttl;
  for (const edit of edits.filter(isAdd)) {
    const value = valueOf(edit) as Rdata;
    if (live && deletes.length === 0) {
      fail(edit, "RecordAlreadyExists", "already exists", "delete it in the same batch to replace it");
    } else if (added.has(value) || (holdsOneValue(type) && values.size > 0)) {
      fail(edit, "RecordNameNotUniqueInBatch", "is added twice", "keep one of the changes");
    } else if ((edit.input.ttl ?? ttl) !== ttl) {
      fail(edit, "InvalidTTL", "is given two TTLs", "give all of its records the same one");
    }
    added.add(value);
    values.add(value);
  }
  const after = { name, type, ttl: ttl ?? live?.ttl ?? EDIT_TTL, rdata: sortRdata([...values]) };
  return { name, type, before: live ?? null, after: values.size > 0 ? after : null };
}

function isAdd({ input }: PlacedEdit): boolean {
  return input.changeType === "Add";
}
