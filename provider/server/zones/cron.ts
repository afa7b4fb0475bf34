import { Cron } from "croner";
import { Refusal } from "../refusal";

/** Quartz's dialect: seconds come first, a year may come last, Sunday is 1, and `0/5` is a step. */
const QUARTZ = { utcOffset: 0, mode: "6-or-7-parts", alternativeWeekdays: true, sloppyRanges: true } as const;

/** The expression's next time in UTC, if it has one. */
export function nextRun(expression: string, after = new Date()): string | undefined {
  try {
    // With a colon, croner would take it for a date.
    if (!expression.includes(":")) return new Cron(expression, QUARTZ).nextRun(after)?.toISOString();
  } catch {
    // Refused below.
  }
  throw new Refusal(
    "invalid",
    "Invalid cron expression in 'recurrenceSchedule'. Write one for Quartz, such as 0 0 3 ? * *",
  ).explained({
    message: "the schedule is not a cron expression with seconds",
    fix: "give the second, minute, hour, day, month and weekday, such as 0 0 3 ? * * for 03:00 every day",
  });
}

export function nextRuns(expression: string, count: number, after = new Date()): string[] {
  const next = count > 0 ? nextRun(expression, after) : undefined;
  return next ? [next, ...nextRuns(expression, count - 1, new Date(next))] : [];
}
