import { problemsOf } from "../base/problems";
import { type Declarations, NO_DECLARATIONS } from "../model/declarations";
import type { Owner } from "../model/owner";
import type { Session } from "./session";

/**
 * Puts a group, zone or rule of the state back into a store that started empty, as on a new CI runner.
 * In any other store its absence is someone's decision, which a refresh only reports.
 */
export async function restore(owner: Owner, declared: Declarations, session: Session): Promise<boolean> {
  if (declared.records.length > 0 || !(await session.storeStartedEmpty())) return false;
  for (const { zone } of declared.zones) {
    // Declaring a missing zone would create it, and a refresh writes nothing to DNS.
    if (!(await session.isServed(zone).catch(refused))) return false;
  }
  return session.service.converge({ owner, declared, previous: NO_DECLARATIONS }).then(() => true, refused);
}

/** A checked run gains no rights from its own state. */
function refused(error: unknown): false {
  const denials = ["UserIsNotAuthorizedError", "ZoneNotKnown"];
  if (problemsOf(error).every(({ code }) => denials.includes(code))) return false;
  throw error;
}

/** Has the store mark the declared sets as the owner's. */
export async function adopt(owner: Owner, { records }: Declarations, { service }: Session): Promise<void> {
  for (const { zone, sets } of records) await service.adopt(owner, zone, [...sets]);
}
