import { isWithin, type Name } from "../dns/name";
import type { SetRef } from "../dns/record-set";
import type { SetChange } from "../model/change";
import { describeSet } from "../model/validation";
import type { SetProblem } from "./backend";

export function refuse(
  { name, type }: SetRef,
  cause: string,
  fix: string,
  code = "UnsupportedChange",
): SetProblem {
  return { code, message: `${describeSet({ name, type })} ${cause}`, fix, set: { name, type } };
}

/** A zone is never without these. */
export function isVital({ name, type }: SetRef, zone: Name): boolean {
  return name === zone && (type === "SOA" || type === "NS");
}

/** Why no backend can make the change in this zone. */
export function zoneRefusal(zone: Name, change: SetChange): SetProblem | undefined {
  if (!isWithin(change.name, zone)) return refuse(change, `is outside ${zone}`, "declare it in its own zone");
  if (change.after || !isVital(change, zone)) return undefined;
  return refuse(change, "cannot be deleted, since a zone must have it", "give it other values instead");
}
