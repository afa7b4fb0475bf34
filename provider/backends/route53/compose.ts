import type { Change } from "@aws-sdk/client-route-53";
import {
  aliasesIn,
  isVital,
  type Name,
  type RecordSet,
  type SetChange,
  SetMap,
  type SetRef,
  type WriteLimit,
} from "../kit";
import type { ZoneListing } from "./listing";
import { changedEntries } from "./routes";
import { writeSet, writeValue } from "./spelling";

const MAX_VALUES = 1000;
const MAX_CHARACTERS = 32_000;
/** A DELETE is in the spelling of the server, which may be longer than ours. */
const SPELLING_MARGIN = 1000;

export function limitsOf(zone: Name): WriteLimit[] {
  const limit = (capacity: number, size: (set: RecordSet) => number): WriteLimit => ({
    capacity,
    weigh(change) {
      const { olds, news } = changedEntries(change);
      const [before = 0, after = 0] = [olds, news].map((entries) =>
        entries.reduce((sum, entry) => sum + size(entry), 0),
      );
      // Route 53 counts an UPSERT twice.
      return isVital(change, zone) ? 2 * after : before + after;
    },
  });
  const characters = ({ type, rdata }: RecordSet) =>
    rdata.reduce((sum, value) => sum + writeValue(type, value).length, 0);
  return [
    limit(MAX_VALUES, ({ rdata }) => rdata.length),
    limit(MAX_CHARACTERS - SPELLING_MARGIN, characters),
  ];
}

/**
 * Route 53 rejects the whole request if a DELETE does not match or a CREATE finds an entry: that is the conflict check.
 * The deletes come first, since it takes no entry beside one of another policy.
 */
export function compose(changes: readonly SetChange[], live: ZoneListing, zone: Name): Change[] {
  const changed = new SetMap(changes.map((change) => ({ ...change, ...changedEntries(change) })));
  const olds = targetsFirst(changed, (change) => (change.after && isVital(change, zone) ? [] : change.olds));
  const deletes = olds
    .reverse()
    .map((entry): Change => ({ Action: "DELETE", ResourceRecordSet: live.spellingOf(entry) }));
  const creates = targetsFirst(changed, ({ news }) => news).map((entry): Change => ({
    Action: isVital(entry, zone) ? "UPSERT" : "CREATE",
    ResourceRecordSet: writeSet(entry),
  }));
  return [...deletes, ...creates];
}

/** An alias within the zone needs its target, which is the set of its own type, and may have aliases too. */
function targetsFirst<Item extends SetRef>(
  items: SetMap<Item>,
  entriesIn: (item: Item) => RecordSet[],
): RecordSet[] {
  const ordered: RecordSet[] = [];
  const entered = new Set<Item>();
  const visit = (item: Item | undefined) => {
    if (!item || entered.has(item)) return;
    entered.add(item);
    const entries = entriesIn(item);
    for (const { target } of entries.flatMap(aliasesIn)) visit(items.get({ name: target, type: item.type }));
    ordered.push(...entries);
  };
  for (const item of items) visit(item);
  return ordered;
}
