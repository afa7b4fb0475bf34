import { parse } from "csv-parse/sync";
import { UserError } from "../../base/problems";
import { closest } from "../suggest";

const DELIMITERS = [",", ";", "\t", "|"];
/** A title or a note may stand above the headings. */
const MOST_LINES_ABOVE = 20;
const LONGEST_LINE = 100_000;

export interface Column {
  /** Any of these heads the column, whatever its case and spacing. Errors use the first. */
  readonly headings: readonly [string, ...string[]];
  readonly optional?: boolean;
}

export type Columns<Key extends string> = Readonly<Record<Key, Column>>;

export interface Headings<Key extends string> {
  readonly line: number;
  readonly delimiter: string;
  readonly cells: readonly string[];
  /** The column under each cell, if it is a known one. */
  readonly keys: readonly (Key | undefined)[];
}

/** The line that heads a table. It settles the delimiter too, since no other splits it into the known headings. */
export function findHeadings<Key extends string>(
  text: string,
  file: string,
  columns: Columns<Key>,
): Headings<Key> {
  const entries = Object.entries(columns) as [Key, Column][];
  const candidates = candidatesIn(text, columns);
  const required = entries.filter(([, { optional }]) => !optional);
  const missingIn = ({ keys }: Headings<Key>) => required.filter(([key]) => !keys.includes(key));
  const best = candidates.reduce((a, b) => (missingIn(b).length < missingIn(a).length ? b : a));
  const fail = (message: string, fix: string) =>
    new UserError({ code: "InvalidHeadings", message, fix, place: { file, line: best.line } });

  const missing = missingIn(best).map(([, { headings }]) => headings[0]);
  if (missing.length === required.length)
    throw fail("the table has no headings", `start it with the line ${missing.join(",")}`);
  if (missing[0] !== undefined) {
    const slip = closest(
      missing[0],
      best.cells.filter((_, at) => !best.keys[at]),
    );
    throw fail(`there is no column "${missing[0]}"`, slip ? `correct the heading "${slip}"` : "add it");
  }
  const twice = best.keys.find((key, at) => key && best.keys.indexOf(key) !== at);
  if (twice) throw fail(`there are two columns "${columns[twice].headings[0]}"`, "remove one of them");
  return best;
}

export function looksLikeTable(text: string, path: string, columns: Columns<"type">): boolean {
  return /\.[ct]sv$/i.test(path) || hasHeadings(text, columns);
}

/** Whether a line that is no comment has the heading of the type, and another. */
export function hasHeadings(text: string, columns: Columns<"type">): boolean {
  return candidatesIn(text, columns).some(
    ({ keys, cells }) =>
      keys.includes("type") && keys.filter(Boolean).length > 1 && !/^[;#]/.test(cells.find(Boolean) ?? ""),
  );
}

function candidatesIn<Key extends string>(text: string, columns: Columns<Key>): Headings<Key>[] {
  const known = new Map(
    (Object.entries(columns) as [Key, Column][]).flatMap(([key, { headings }]) =>
      headings.map((heading) => [plain(heading), key] as const),
    ),
  );
  return text.split("\n", MOST_LINES_ABOVE + 1).flatMap((written, index) =>
    DELIMITERS.filter((delimiter, at) => at === 0 || written.includes(delimiter)).map((delimiter) => {
      const cells = cellsOf(written, delimiter);
      return { line: index + 1, delimiter, cells, keys: cells.map((cell) => known.get(plain(cell))) };
    }),
  );
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    const [cells = []] = parse(line.slice(0, LONGEST_LINE), { delimiter, relax_quotes: true, ltrim: true });
    return cells.map((cell) => cell.trim());
  } catch {
    return [];
  }
}

function plain(heading: string): string {
  return heading.toLowerCase().replace(/[\s_\-\p{Cf}]/gu, "");
}
