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
  );
}
