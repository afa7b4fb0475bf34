import type { Change } from "@aws-sdk/client-route-53";
import { aliasOf, isVital, type Name, type RecordSet, type SetChange, SetMap, type WriteLimit } from "../kit";
import type { ZoneListing } from "./listing";
import { writeSet, writeValue } from "./spelling";

const MAX_VALUES = 1000;
const MAX_CHARACTERS = 32_000;
/** A DELETE is in the spelling of the server, which may be longer than ours. */
const SPELLING_MARGIN = 1000;

export function limitsOf(zone: Name): WriteLimit[] {
  const limit = (capacity: number, size: (set: RecordSet) => number): WriteLimit => ({
    capacity,
    weigh(change) {
      const [before = 0, after = 0] = [change.before, change.after].map((set) => (set ? size(set) : 0));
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

/** Route 53 rejects the whole request if a DELETE does not match or a CREATE finds a set: that is the conflict check. */
export function compose(changes: readonly SetChange[], live: ZoneListing, zone: Name): Change[] {
  const olds = changes.flatMap((change) =>
    change.after && isVital(change, zone) ? [] : (live.get(change) ?? []),
  );
  const deletes = targetsFirst(olds)
    .reverse()
    .map((set): Change => ({ Action: "DELETE", ResourceRecordSet: live.spellings.get(set)?.listed }));
  const creates = targetsFirst(changes.flatMap(({ after }) => after ?? [])).map((set): Change => ({
    Action: isVital(set, zone) ? "UPSERT" : "CREATE",
    ResourceRecordSet: writeSet(set),
  }));
  return [...deletes, ...creates];
}

/** An alias within the zone needs its target, which is the set of its own type, and may be an alias too. */
function targetsFirst(sets: readonly RecordSet[]): RecordSet[] {
  const all = new SetMap(sets);
  const ordered = new Set<RecordSet>();
  for (const start of sets) {
    const chain = new Set<RecordSet>();
    for (let set: RecordSet | undefined = start; set && !ordered.has(set) && !chain.has(set);) {
      chain.add(set);
      const name: Name | undefined = aliasOf(set)?.target;
      set = name && all.get({ name, type: set.type });
    }
    for (const set of [...chain].reverse()) ordered.add(set);
  }
  return [...ordered];
}
