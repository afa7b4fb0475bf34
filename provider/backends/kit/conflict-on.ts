import type { SetRef } from "../../dns/record-set";
import { describeSet } from "../../model/validation";
import { WriteError } from "../backend";

export function conflictOn(sets: readonly SetRef[]): WriteError {
  const problems = sets.map((set) => ({
    code: "Conflict",
    message: `${describeSet(set)} has changed since it was read`,
    fix: "plan again",
  }));
  return new WriteError("conflict", problems);
}
