import { problemsOf } from "../base/problems";

const REFUSALS = ["UserIsNotAuthorizedError", "ZoneNotKnown", "OwnedByAnother"];

/** A state gives a checked run no rights, and takes nothing from a later owner. Any other error is thrown on. */
export function isRefusal(error: unknown): true {
  if (problemsOf(error).every(({ code }) => REFUSALS.includes(code))) return true;
  throw error;
}
