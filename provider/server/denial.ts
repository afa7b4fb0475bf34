import { UserError } from "../base/problems";
import { type Explanation, explanationsOf } from "./refusal";

/** Why a check would refuse, so that a button is disabled by the very check that guards its action. */
export async function denialOf(check: () => unknown): Promise<Explanation | undefined> {
  try {
    await check();
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return explanationsOf(error)[0];
    throw error;
  }
}
