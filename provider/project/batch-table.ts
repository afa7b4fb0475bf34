import { type Problem, throwIfAny, UserError } from "../base/problems";
import { quote } from "../dns/types/strings";
import type { Edit } from "../model/edit";
import { RECORD_FIELDS } from "../vinyldns/record-data";
import { readTable, type TableFormat, type TableRow } from "./tables/read-table";
import { wholeNumber } from "./tables/whole-number";

/** A change as it is typed. Its value is spelled as in a manifest, and a delete without one takes the set. */
export interface BatchRow {
  changeType: Edit["changeType"];
  type: string;
  inputName: string;
  ttl: string;
  value: string;
}

/** VinylDNS's headings, in its order. */
export const BATCH_COLUMNS = {
  changeType: { headings: ["Change Type"] },
  type: { headings: ["Record Type", "Type"] },
  inputName: { headings: ["Input Name", "Name"] },
  ttl: { headings: ["TTL"], optional: true },
  value: { headings: ["Record Data", "Data", "Value"] },
} as const;

/** What an export has besides, dnsform's or VinylDNS's. It says nothing to an import. */
export const REPORTED = {
  status: { headings: ["Status"], optional: true },
  info: { headings: ["Additional Info"], optional: true },
  recordName: { headings: ["Recordset Name"], optional: true },
  zoneName: { headings: ["Zone Name"], optional: true },
} as const;

const CHANGE_TYPES = new Map<string, BatchRow["changeType"]>([
  ["add", "Add"],
  ["delete", "DeleteRecordSet"],
  ["deleterecordset", "DeleteRecordSet"],
]);

/** All rows of a file, or else every fault with its line. */
export function readBatchTable(
  bytes: Buffer,
  file: string,
  limits: Pick<TableFormat<string>, "maxBytes" | "maxRows">,
  faultsOf: (row: BatchRow) => Problem[],
) {
  const columns = { ...BATCH_COLUMNS, ...REPORTED };
  const table = readTable(bytes, file, { columns, ...limits });
  if (table.rows.length === 0)
    throw new UserError({
      code: "EmptyTable",
      message: "the table has no rows below its headings",
      place: { file },
    });
  const read = table.rows.map((row) => readLine(row, faultsOf));
  throwIfAny(
    read.flatMap(({ faults, line }) => faults.map((fault) => ({ ...fault, place: { file, line } }))),
  );
  return { rows: read.map(({ row }) => row), lines: read.map(({ line }) => line), warnings: table.warnings };
}

function readLine({ line, cells }: TableRow<keyof BatchRow>, faultsOf: (row: BatchRow) => Problem[]) {
  const changeType = CHANGE_TYPES.get(cells.changeType.toLowerCase().replace(/\s/g, ""));
  const type = cells.type.toUpperCase().replace(/\s/g, "");
  const row: BatchRow = {
    changeType: changeType ?? "Add",
    type,
    inputName: cells.inputName,
    ttl: changeType === "Add" ? wholeNumber(cells.ttl) : "",
    value: respelled(type, cells.value),
  };
  const refusing = (message: string, fix: string) => ({
    line,
    row,
    faults: [{ code: "InvalidRow", message, fix }] as Problem[],
  });
  if (!changeType) return refusing(`"${cells.changeType}" is no Change Type`, "write Add or Delete");
  // A quote that was left open has swallowed the next rows.
  if (row.value.includes("\n"))
    return refusing("the Record Data runs over several lines", "check its quotes");
  return { line, row, faults: faultsOf(row) };
}

/** VinylDNS exports a line such as `Preference: 10` for each field, and imports a NAPTR's bare, without an empty regexp. */
function respelled(type: string, value: string): string {
  const fields = Object.entries(RECORD_FIELDS[type] ?? {});
  if (fields.length < 2) return value;
  const lines = value.split(/\n+/).map((line) => /^\s*(\w+):(.*)$/.exec(line));
  const isLabelled = fields.every(([field], at) => lines[at]?.[1]?.toLowerCase() === field);
  if (!isLabelled && (type !== "NAPTR" || value.includes('"'))) return value;
  const words = isLabelled ? lines.map((line) => line?.[2]?.trim() ?? "") : value.split(/\s+/);
  if (!isLabelled && words.length === fields.length - 1) words.splice(-1, 0, "");
  if (words.length !== fields.length) return value;
  return words
    .map((word, at) => (fields[at]?.[1] === "string" ? quote(Buffer.from(word).toString("latin1")) : word))
    .join(" ");
}
