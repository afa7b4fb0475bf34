/** A whole number as in 65,535. `toLocaleString` would load the locale data, which takes 15 ms and 6 MB. */
export function numeral(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}
