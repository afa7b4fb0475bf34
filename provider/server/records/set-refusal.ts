import { UserError } from "../../base/problems";
import type { Name } from "../../dns/name";
import type { Action } from "../../model/change";
import type { Finding } from "../../model/finding";
import type { Explanation } from "../refusal";

interface Attempt {
  readonly action: Action | "view";
  readonly userName: string;
  readonly zone: Name;
  /** The set's relative name as it was typed. */
  readonly spelling: string;
  /** The id of the finding's owner group. */
  readonly ownerGroupId?: string;
}

/** A finding on one set, for a door that words it in its own way. */
export class SetRefusal extends UserError {
  constructor(
    readonly finding: Finding,
    readonly attempt: Attempt,
    explanation: Explanation,
  ) {
    super(explanation);
  }
}
