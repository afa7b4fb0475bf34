import * as limits from "../../base/limits";
import { UserError } from "../../base/problems";

const ALLOWANCES = {
  records: limits.MAX_MASTER_FILE_RECORDS,
  "bytes of record data": limits.MAX_MASTER_FILE_DATA_BYTES,
  characters: limits.MAX_MASTER_FILE_CHARACTERS,
  "included files": limits.MAX_INCLUDES,
};

/** Bounds the work for one master file: a few lines of `$INCLUDE` or `$GENERATE` can ask for any amount. */
export class Budget {
  readonly #left = { ...ALLOWANCES };
  #exhausted = false;

  get exhausted(): boolean {
    return this.#exhausted;
  }

  spend(what: keyof typeof ALLOWANCES, amount = 1): void {
    this.#left[what] -= amount;
    if (this.#left[what] >= 0) return;
    this.#exhausted = true;
    throw new UserError({
      code: "MasterFileTooLarge",
      message: `reading stopped here, at more than ${ALLOWANCES[what].toLocaleString("en")} ${what}`,
      fix: "check the $GENERATE and $INCLUDE lines, or split the zone",
    });
  }
}
