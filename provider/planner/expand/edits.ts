import type { Problem } from "../../base/problems";
import { ROOT } from "../../dns/name";
import type { SetMap } from "../../dns/record-set";
import { addressOf } from "../../dns/reverse";
import type { SetChange } from "../../model/change";
import { atEdit, type Edit, type PlacedEdit, placeEdits } from "../../model/edit";
import { isDenial } from "../../model/finding";
import type { ZoneRef } from "../../model/governance";
import { declareSet } from "../../model/spelling";
import type { EditFinding } from "../edits";
import { addressesOf, ReverseZones, withoutPtr } from "./ptr";

/** The types of edit that stand for two: an address, and its PTR. */
export const PAIRED_TYPES = ["A+PTR", "AAAA+PTR"];
export const WITHOUT_PTR = "choose the type without +PTR";

/** An edit of a PTR that `expandEdits` made has the index of its address's edit. */
export interface ExpandedEdit extends PlacedEdit {
  readonly isAutomatic?: true;
}

export function isPaired(type: string): boolean {
  return PAIRED_TYPES.includes(type.toUpperCase());
}

/** The type of the record itself: A for A+PTR. */
export function plainType(type: string): string {
  return isPaired(type) ? type.slice(0, type.indexOf("+")) : type;
}

/** The second half of a paired edit. A delete takes only this name from the PTR set. */
export function ptrEditOf({ changeType, inputName, ttl }: Edit, address: string) {
  return { changeType, inputName: address, type: "PTR", ttl, value: inputName };
}

/** Places the edits among `zones`, each paired one followed by that of its PTR. */
export function expandEdits(changes: readonly Edit[], zones: readonly ZoneRef[]) {
  const plain = changes.map((edit) => ({ ...edit, type: plainType(edit.type) }));
  const { placed, problems } = placeEdits(plain, zones);
  const reverse = new ReverseZones(zones, WITHOUT_PTR);
  const expanded = placed.flatMap((edit): ExpandedEdit[] => {
    if (!isPaired(changes[edit.index]?.type ?? "")) return [edit];
    const ptr = ptrOf(edit, reverse);
    if (!("code" in ptr)) return [edit, ptr];
    problems.push(atEdit(edit.index, ptr));
    return [edit];
  });
  return { placed: expanded, problems };
}

function ptrOf(edit: PlacedEdit, reverse: ReverseZones): ExpandedEdit | Problem {
  const { index, name, type, record, zone } = edit;
  const refusal = record && withoutPtr(record, WITHOUT_PTR);
  if (refusal) return refusal;
  const [address] = record ? addressesOf(record) : [];
  if (!address) {
    const message = `the delete of ${name} ${type}+PTR has no value`;
    return { code: "MissingValue", message, fix: `give the address whose PTR is to go, or ${WITHOUT_PTR}` };
  }
  const site = reverse.siteOf(address, zone);
  if ("code" in site) return site;
  const input = ptrEditOf(edit.input, address.toString());
  const ptr = declareSet(ROOT, { name: site.name, type: "PTR", ttl: input.ttl ?? 0, values: [name] });
  return { ...site, index, input, record: ptr, isAutomatic: true };
}

/** One zone's refusals, with one for each automatic PTR that would give its address a second name. */
export function withSecondNames(
  edits: readonly ExpandedEdit[],
  merged: SetMap<SetChange>,
  refusals: readonly EditFinding[],
): EditFinding[] {
  // Whoever is denied a set is not told what it holds.
  const denied = new Set(refusals.filter(isDenial).map(({ edit }) => edit));
  const automatic = new Set<PlacedEdit>(edits.filter(({ isAutomatic }) => isAutomatic));
  const crowded = new Set<PlacedEdit>(
    edits.filter(
      (edit) =>
        edit.isAutomatic &&
        edit.input.changeType === "Add" &&
        !denied.has(edit) &&
        (merged.get(edit)?.after?.rdata.length ?? 0) > 1,
    ),
  );
  return [
    ...refusals
      .filter(({ edit }) => !crowded.has(edit))
      .map((refusal) =>
        refusal.code === "RecordDoesNotExist" && automatic.has(refusal.edit)
          ? { ...refusal, fix: `to delete only the address, ${WITHOUT_PTR}` }
          : refusal,
      ),
    ...Array.from(crowded, (edit) => ({
      code: "TwoNamesForAddress",
      message: `the PTR of ${addressOf(edit.name)?.toString()} would have another name beside ${edit.input.value}`,
      fix: `have the batch delete or leave out the other name's PTR, or ${WITHOUT_PTR}`,
      set: { name: edit.name, type: edit.type },
      edit,
    })),
  ];
}
