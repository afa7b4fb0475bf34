import { setTimeout as sleep } from "node:timers/promises";
import type { Problem } from "../../base/problems";
import { WriteError } from "../backend";

const TRIES_WHEN_LOST = 3;
const TRIES_WHEN_THROTTLED = 12;
const FIRST_PAUSE_MS = 250;
/** A host that asks for more has run out of a quota, and waiting would only look like a hang. */
const LONGEST_WAIT_MS = 330_000;

/** Only a `lost` request may have taken effect. A `conflict` was refused because the data were not the expected ones. */
export type FailureKind = "throttled" | "refused" | "conflict" | "lost";

/** A request that failed. */
export class RequestFailure extends WriteError {
  constructor(
    readonly kind: FailureKind,
    problems: Problem | readonly Problem[],
    readonly answer: { readonly status?: number; readonly body?: unknown; readonly waitMs?: number } = {},
  ) {
    super(kind === "lost" ? "unknown" : kind === "conflict" ? "conflict" : "notApplied", problems);
  }
}

export interface RetryOptions {
  /** Whether a request whose answer was lost may be sent again. */
  readonly isRepeatable: boolean;
  readonly pauseMs?: number;
}

/** Sends a request again for as long as its `RequestFailure` allows. */
export async function retry<Answer>(
  request: () => Promise<Answer>,
  { isRepeatable, pauseMs }: RetryOptions,
): Promise<Answer> {
  const left = { throttled: TRIES_WHEN_THROTTLED, lost: isRepeatable ? TRIES_WHEN_LOST : 1 };
  for (let round = 0; ; round++) {
    try {
      return await request();
    } catch (error) {
      // By shape, since it may come from another copy of the kit.
      const { kind, answer = {} } = Object(error) as Partial<RequestFailure>;
      if ((kind !== "throttled" && kind !== "lost") || --left[kind] === 0) throw error;
      if ((answer.waitMs ?? 0) > LONGEST_WAIT_MS) throw error;
      await (answer.waitMs === undefined ? backOff(round, pauseMs) : sleep(answer.waitMs));
    }
  }
}

/** Each round's pause may be twice the last, up to 32 times the first. The jitter parts clients that were throttled together. */
export function backOff(round: number, firstMs = FIRST_PAUSE_MS): Promise<void> {
  return sleep(firstMs * 2 ** Math.min(round, 5) * (0.5 + Math.random() / 2));
}
