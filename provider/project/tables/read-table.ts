import { CsvError, parse } from "csv-parse/sync";
import { MAX_MASTER_FILE_PROBLEMS, MAX_TABLE_ROWS } from "../../base/limits";
import { MemoryWatch, MORE_MEMORY } from "../../base/memory";
import { numeral } from "../../base/numeral";
import { type Problem, throwIfAny, UserError } from "../../base/problems";
import { decodeText } from "../../base/text-file";
import { unguardFormula } from "./formulas";
import { type Columns, findHeadings, type Headings } from "./headings";

/** How a ZIP archive (.xlsx, .ods, .numbers) and an OLE file (.xls) start. */
const WORKBOOK_MARKS = ["504b0304", "d0cf11e0"];
/** Excel's way to name the delimiter. */
const DELIMITER_HINT = /^"?sep=.?"?$/i;

export interface TableFormat<Key extends string> {
  readonly columns: Columns<Key>;
  readonly maxBytes: number;
  readonly maxRows: number;
  /** For a table that is known to have no headings. */
  readonly implied?: { readonly delimiter: string; readonly keys: readonly NoInfer<Key>[] };
}

export interface TableRow<Key extends string> {
  /** Where the row starts, counted from 1. */
  readonly line: number;
  /** Trimmed. A cell or a column that is missing is empty. */
  readonly cells: Readonly<Record<Key, string>>;
}

export interface Table<Key extends string> {
  readonly rows: readonly TableRow<Key>[];
  /** What was passed over: lines above the headings, and unknown columns. */
  readonly warnings: readonly Problem[];
}

/** Reads CSV or TSV, in UTF-8 or UTF-16, with its columns in any order. Empty rows are skipped. */
export function readTable<Key extends string>(
  bytes: Buffer,
  file: string,
  { columns, maxBytes, maxRows, implied }: TableFormat<Key>,
): Table<Key> {
  const fail = (code: string, message: string, fix: string) =>
    new UserError({ code, message, fix, place: { file } });
  refuseWorkbook(bytes, file);
  if (bytes.length > maxBytes)
    throw fail(
      "FileTooLarge",
      `the file is larger than ${numeral(Math.floor(maxBytes / 1024))} KiB`,
      "split it",
    );
  const text = decodeText(bytes, file);
  const head = implied
    ? { ...implied, line: 0, cells: implied.keys.map((key) => columns[key].headings[0]) }
    : findHeadings(text, file, columns);
  const lines = text.split("\n", head.line);
  const body = text.slice(lines.reduce((length, line) => length + line.length + 1, 0));
  const records = recordsOf(body, head, file);
  if (records.length > maxRows)
    throw fail(
      "TooManyRows",
      `the table has ${numeral(records.length)} rows, and at most ${numeral(maxRows)} are taken`,
      "split it",
    );
  throwIfAny(
    records
      .filter(({ cells }) => cells.some((cell, at) => cell && !head.cells[at]))
      .slice(0, MAX_MASTER_FILE_PROBLEMS)
      .map(({ line }) => ({
        code: "InvalidRow",
        message: "the row has a cell under no heading",
        fix: `put a cell that holds a ${head.delimiter === "\t" ? "tab" : `"${head.delimiter}"`} in double quotes`,
        place: { file, line },
      })),
  );
  const positions = (Object.keys(columns) as Key[]).map((key) => [key, head.keys.indexOf(key)] as const);
  const rows = records.map(({ line, cells }) => {
    const named = {} as Record<Key, string>;
    for (const [key, at] of positions) named[key] = at < 0 ? "" : unguardFormula(cells[at] ?? "");
    return { line, cells: named };
  });
  return { rows, warnings: passedOver(lines, head, file) };
}

export function refuseWorkbook(bytes: Buffer, file: string): void {
  if (!WORKBOOK_MARKS.includes(bytes.toString("hex", 0, 4))) return;
  const message = "this is a workbook or an archive, not text";
  throw new UserError({ code: "NotATable", message, fix: "save the .xlsx as CSV in UTF-8", place: { file } });
}

function recordsOf(body: string, head: Headings<string>, file: string) {
  const { line: headLine, delimiter } = head;
  const memory = new MemoryWatch();
  const records: { line: number; cells: string[] }[] = [];
  let line = headLine + 1;
  try {
    parse(body, {
      delimiter,
      record_delimiter: "\n",
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record: (written: string[], { lines }) => {
        const isFull = memory.isFullAfter(1, 0);
        if (isFull || lines > MAX_TABLE_ROWS)
          throw new UserError({
            code: "TooManyRows",
            message: `reading stopped here, ${isFull ? "with memory nearly full" : `at more than ${numeral(MAX_TABLE_ROWS)} rows`}`,
            fix: isFull ? MORE_MEMORY : "split the table",
            place: { file, line },
          });
        const cells = written.map((cell) => cell.trim());
        // Files that were joined repeat their headings.
        if (cells.some(Boolean) && head.cells.some((heading, at) => heading !== (cells[at] ?? "")))
          records.push({ line, cells });
        line = headLine + lines + 1;
        return null;
      },
    });
    return records;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UserError({
      code: "InvalidRow",
      message: "a quote in this row is never closed",
      fix: "close it, and write a quote inside a quoted cell twice",
      place: { file, line },
    });
  }
}

function passedOver(
  lines: readonly string[],
  { line, cells, keys, delimiter }: Headings<string>,
  file: string,
): Problem[] {
  const above = lines.slice(0, line - 1).flatMap((text, index) => {
    const isEmpty = DELIMITER_HINT.test(text) || text.replaceAll(delimiter, "").trim() === "";
    return isEmpty ? [] : { message: "this line is above the headings, and was left out", line: index + 1 };
  });
  const unknown = cells.flatMap((heading, at) =>
    heading && !keys[at] ? { message: `the column "${heading}" is unknown, and was left out`, line } : [],
  );
  return [...above, ...unknown].map(({ message, line }) => ({
    code: "PassedOver",
    message,
    place: { file, line },
  }));
}
