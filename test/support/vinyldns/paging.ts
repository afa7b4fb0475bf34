import { FIELDS } from "./dnsjava";
import { ensure } from "./refusal";

const DELIMITER = "<....>";
const typeNumber = ({ type }) => Object.keys(FIELDS).indexOf(type) + 1;
const compare = (a, b) =>
  Number(a.toLowerCase() > b.toLowerCase()) - Number(a.toLowerCase() < b.toLowerCase());

/** MySqlRecordSetRepository's query, which orders by `fqdn` and yet resumes by `name`. */
export function pageOfSets(sets, { startFrom, recordNameFilter = "*", maxItems = 100 }) {
  ensure(
    maxItems > 0 && maxItems <= 100,
    400,
    `maxItems was ${maxItems}, maxItems must be between 0 and 100`,
  );
  const [name, type] = startFrom?.split(DELIMITER) ?? ["", 0];
  const pattern = like(recordNameFilter.replaceAll("*", "%"));
  const rows = sets
    .filter((set) => pattern.test(set.name))
    .filter((set) => (compare(set.name, name) || typeNumber(set) - type) > 0)
    .sort((a, b) => compare(a.fqdn, b.fqdn) || typeNumber(a) - typeNumber(b));
  const last = rows.length > maxItems ? rows[maxItems - 1] : undefined;
  return { recordSets: rows.slice(0, maxItems), nextId: last && last.name + DELIMITER + typeNumber(last) };
}

function like(pattern) {
  const source = pattern.replace(
    /\\?./gs,
    (piece) => ({ "%": ".*", _: "." })[piece] ?? piece.at(-1).replace(/\W/, "\\$&"),
  );
  return new RegExp(`^${source}$`, "is");
}

/** The other lists lose nothing, so a place in them serves as their cursor. */
export function page(key, items, { startFrom = 0 }) {
  const end = Number(startFrom) + 100;
  return { [key]: items.slice(startFrom, end), nextId: items.length > end ? end : undefined };
}
