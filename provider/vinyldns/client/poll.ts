import { setTimeout as pause } from "node:timers/promises";
import type { z } from "zod";
import { UserError } from "../../base/problems";
import type { Api, ApiCall } from "./api";
import { NoAnswer } from "./failures";

const PENDING_MS = 10 * 60_000;
export const LOOKUP_MS = 30_000;

/** Asks until `look` gives something. */
export async function until<Found>(
  purpose: string,
  look: () => Promise<Found | undefined | false>,
  limitMs = PENDING_MS,
): Promise<Found> {
  const deadline = Date.now() + limitMs;
  for (let wait = 20; Date.now() < deadline; wait = Math.min(wait * 1.5, 2000)) {
    const found = await look();
    if (found) return found;
    await pause(wait);
  }
  throw new UserError({
    code: "OutcomeUnknown",
    message: `the server was asked to ${purpose}, and after ${limitMs / 1000} seconds has not shown that it did`,
    fix: "it still may, so plan again later",
  });
}

/** Sends a write once. If the answer is lost, it waits until `isDone` finds the effect, and gives nothing. */
export async function writeOnce<Answer>(
  api: Api,
  schema: z.ZodType<Answer>,
  call: ApiCall,
  isDone: () => Promise<boolean>,
): Promise<Answer | undefined> {
  try {
    return await api.send(schema, call);
  } catch (error) {
    if (!(error instanceof NoAnswer && error.mayHaveActed)) throw error;
    await until(call.purpose, isDone, LOOKUP_MS);
    return undefined;
  }
}

export function failedOnServer(purpose: string, reason = "it gave no reason"): UserError {
  const code = /\bREFUSED\b/.test(reason) ? "UpdateRefused" : "FailedOnServer";
  return new UserError({ code, message: `the server failed to ${purpose}: ${reason}` });
}
