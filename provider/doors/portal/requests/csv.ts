import { BATCH_COLUMNS, readBatchTable, REPORTED } from "../../../project/batch-table";
import { writeTable } from "../../../project/tables/write-table";
import { readRow, type Row } from "./rows";

/** In base 64, this fits the server's default limit on a body. */
export const MAX_CSV_BYTES = 2 * 2 ** 20;

/** All rows of a file, or else every fault with its line. */
export function rowsFromCsv(bytes: Buffer, file: string, maxRows: number) {
  const limits = { maxBytes: MAX_CSV_BYTES, maxRows };
  const { rows, warnings } = readBatchTable(bytes, file, limits, (row) => readRow(row).faults);
  return { rows, warnings };
}

export function csvOfRows(rows: readonly (Row & { status?: string; info?: string })[]): string {
  const isSent = rows.some(({ status }) => status);
  const columns = Object.entries({
    ...BATCH_COLUMNS,
    ...(isSent && { status: REPORTED.status, info: REPORTED.info }),
  });
  return writeTable(
    columns.map(([, { headings }]) => headings[0]),
    rows.map((row) => columns.map(([key]) => row[key as keyof typeof row] ?? "")),
  );
}
