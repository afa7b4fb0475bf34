import { setTimeout as pause } from "node:timers/promises";

/** Runs `check` until it neither throws nor gives `false`, and returns what it gave. */
export async function poll<Result>(
  check: () => Result | Promise<Result>,
  timeoutMs = 30_000,
): Promise<Result> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      const result = await check();
      if (result === false) throw new Error(`still false after ${timeoutMs} ms: ${String(check)}`);
      return result;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(20);
  }
}
