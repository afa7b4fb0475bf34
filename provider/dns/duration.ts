import { UserError } from "../base/problems";

const MAX_TTL = 2 ** 31 - 1;
const SECONDS = /^\d+$/;
const WITH_UNITS = /^(?:\d+[wdhms])+$/i;
// Without years and months, which have no fixed length.
const ISO_8601 = /^P(?!$)(?:\d+W)?(?:\d+D)?(?:T(?!$)(?:\d+H)?(?:\d+M)?(?:\d+S)?)?$/i;
const UNIT_SECONDS: Readonly<Record<string, number>> = { w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 };

/** The seconds in `300`, `1w2d`, `1h30m` or `PT1H`; undefined for any other spelling. */
export function secondsIn(text: string): number | undefined {
  if (SECONDS.test(text)) return Number(text);
  if (!WITH_UNITS.test(text) && !ISO_8601.test(text)) return undefined;
  let seconds = 0;
  for (const [, count, unit = ""] of text.toLowerCase().matchAll(/(\d+)(\D)/g)) {
    seconds += Number(count) * (UNIT_SECONDS[unit] ?? 0);
  }
  return seconds;
}

export function parseTtl(text: string): number {
  const seconds = secondsIn(text);
  if (seconds !== undefined && seconds <= MAX_TTL) return seconds;
  const cause =
    seconds === undefined
      ? { message: `"${text}" is not a TTL`, fix: "write seconds, or a duration such as 1h30m, 1w2d or PT1H" }
      : { message: `the TTL ${text} is too long`, fix: `use at most ${MAX_TTL} seconds` };
  throw new UserError({ code: "InvalidTTL", ...cause });
}
