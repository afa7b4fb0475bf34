// A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text. A cell that has such
// an apostrophe of its own gets another, so that reading gives back what was written.
const FORMULA = /^['\s]*[=+\-@\uff1d\uff0b\uff0d\uff20]/;

export function guardFormula(cell: string): string {
  return FORMULA.test(cell) ? `'${cell}` : cell;
}

export function unguardFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
