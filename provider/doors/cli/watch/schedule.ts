import { Cron } from "croner";
import { messageOf, UserError } from "../../../base/problems";

export interface Schedule {
  /** When the run that may start at once was due, if there is one. */
  readonly first?: number;
  after(time: number): number;
}

/** Runs fall on multiples of the interval, so that every instance counts the same ones. */
export function every(seconds: number): Schedule {
  const period = seconds * 1000;
  const latest = (time: number) => time - (time % period);
  return { first: latest(Date.now()), after: (time) => latest(time) + period };
}

export function onCron(line: string): Schedule {
  const refuse = (cause: string) =>
    new UserError({
      code: "InvalidValue",
      message: `--cron "${line}" ${cause}`,
      fix: 'write it as in "*/5 * * * *"',
    });
  let cron: Cron;
  try {
    cron = new Cron(line, { utcOffset: 0 });
  } catch (error) {
    throw refuse(`is not a cron line (${messageOf(error)})`);
  }
  const after = (time: number) => {
    const next = cron.nextRun(new Date(time));
    if (!next) throw refuse("names no time to come");
    return next.getTime();
  };
  after(Date.now());
  return { after };
}
