import { isWithin, type Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { finding } from "../model/finding";
import { isVital } from "../model/validation";
import type { SetProblem } from "./backend";

export function refuse(set: SetRef, cause: string, fix: string, code = "UnsupportedChange"): SetProblem {
  return finding(set, code, cause, fix);
}

/** Why no backend can make the change in this zone. */
export function zoneRefusal(zone: Name, change: SetChange): SetProblem | undefined {
  if (!isWithin(change.name, zone))
    return refuse(change, `is outside ${zone}`, "declare it in its own zone", "OutsideZone");
  if (change.after || !isVital(change, zone)) return undefined;
  return refuse(
    change,
    "cannot be deleted, since a zone must have it",
    "give it other values instead",
    "ApexSetRequired",
  );
}
