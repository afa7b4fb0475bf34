import { stringify } from "csv-stringify/sync";
import { guardFormula } from "./formulas";

/** CSV that `readTable` reads back. The byte order mark tells Excel that it is UTF-8. */
export function writeTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const records = [headings, ...rows].map((cells) => cells.map(guardFormula));
  return stringify(records, { bom: true, record_delimiter: "windows", quoted_match: /[;\t\r\n]/ });
}
