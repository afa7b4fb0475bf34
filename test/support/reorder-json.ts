/** The same JSON, indented and with each object's keys in reverse. */
export function withKeysReversed(json) {
  const reverse = (_, value) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).reverse())
      : value;
  return JSON.stringify(JSON.parse(json), reverse, 2);
}
