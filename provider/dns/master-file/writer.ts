import { type Name, nameSortKey, relativeName } from "../name";
import { formatRdata } from "../rdata";
import type { RecordSet, SetMap } from "../record-set";

const MAX_OWNER_COLUMN = 40;
const LEADING_TYPES = ["SOA", "NS"];

/**
 * The lines of a master file, each with its newline: names in DNSSEC order, so that a subtree stays together.
 * Every record states its owner and TTL, so a line means the same wherever a diff or grep shows it.
 */
export function* masterFileLines(sets: SetMap, origin: Name): Generator<string> {
  const owners = Array.from(sets.names(), (name) => {
    const text = relativeName(name, origin);
    return { name, text, key: name === origin ? "" : `.${nameSortKey(name)}` };
  }).sort((a, b) => compare(a.key, b.key));
  // Widths move in steps, so that one longer name seldom shifts every line.
  const longest = owners.reduce((width, { text }) => Math.max(width, text.length), 16);
  const width = Math.min(Math.ceil(longest / 8) * 8, MAX_OWNER_COLUMN);

  yield `$ORIGIN ${origin}\n`;
  for (const { name, text } of owners) {
    for (const { type, ttl, rdata } of sets.at(name).toSorted(byType)) {
      const start = `${text.padEnd(width)} ${String(ttl).padStart(6)} IN ${type.padEnd(5)}`;
      for (const data of rdata) yield `${start} ${formatRdata(type, data)}\n`;
    }
  }
}

function byType(a: RecordSet, b: RecordSet): number {
  return rankOf(a) - rankOf(b) || compare(a.type, b.type);
}

function rankOf({ type }: RecordSet): number {
  const index = LEADING_TYPES.indexOf(type);
  return index < 0 ? LEADING_TYPES.length : index;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
