import type { Problem } from "../base/problems";
import type { Name } from "../dns/name";
import type { RecordType, SetRef } from "../dns/record-set";
import { describeSet } from "./validation";

/** What a rule has against a change to a set. The optional facts are for a door that words it in its own way. */
export interface Finding extends Problem {
  readonly set: SetRef;
  /** The type of the set at the same name that is in the way. */
  readonly rival?: RecordType;
  /** The rival comes with the same changes. */
  readonly rivalIsNew?: boolean;
  /** The name server, alias target or captured name at fault, or the zone where the set belongs. */
  readonly target?: Name;
  /** The group that owns the set, or was to. */
  readonly ownerGroup?: string;
  /** The actor may write the set itself, but not all that it decides the answer for. */
  readonly captures?: boolean;
  /** The lowest TTL, or the most dots, that the policy allows this user. */
  readonly limit?: number;
}

/** The actor lacks a right. */
export function isDenial({ code }: Problem): boolean {
  return code === "UserIsNotAuthorizedError" || code === "NotAMemberOfOwnerGroup";
}

/** Without the facts, for a report that shows every field. */
export function plain({ code, message, fix }: Problem): Problem {
  return { code, message, fix };
}

/** `cause` follows the set's name and type. */
export function finding({ name, type }: SetRef, code: string, cause: string, fix: string): Finding {
  return { code, message: `${describeSet({ name, type })} ${cause}`, fix, set: { name, type } };
}
