import * as limits from "../../base/limits";
import { MemoryWatch, MORE_MEMORY } from "../../base/memory";
import { numeral } from "../../base/numeral";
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
  readonly #memory = new MemoryWatch();
  #exhausted = false;

  get exhausted(): boolean {
    return this.#exhausted;
  }

  spend(what: keyof typeof ALLOWANCES, amount = 1): void {
    this.#left[what] -= amount;
    const full =
      what === "records" ? this.#memory.isFullAfter(amount, 0) : this.#memory.isFullAfter(0, amount);
    if (this.#left[what] >= 0 && !full) return;
    this.#exhausted = true;
    const where = full ? "with memory nearly full" : `at more than ${numeral(ALLOWANCES[what])} ${what}`;
    throw new UserError({
      code: "MasterFileTooLarge",
      message: `reading stopped here, ${where}`,
      fix: `check the $GENERATE and $INCLUDE lines, or ${full ? MORE_MEMORY : "split the zone"}`,
    });
  }
}
