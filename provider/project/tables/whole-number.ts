/** Without the decimals that a spreadsheet adds, in any country. Three zeros after the mark may be thousands, and stay. */
export function wholeNumber(cell: string): string {
  return cell.replace(/(?<=\d)[.,]00?$/, "");
}
