import type { Change } from "@aws-sdk/client-route-53";
import type { Name } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import type { SetChange } from "../../model/change";
import { isVital } from "../../model/validation";
import type { WriteLimit } from "../../planner/pack-writes";
import type { Listing } from "./listing";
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
export function compose(changes: readonly SetChange[], live: Listing, zone: Name): Change[] {
  const steps = changes.flatMap((change): Change[] => {
    const old = live.spellings.get(change)?.listed;
    const fresh = change.after && writeSet(change.after);
    if (fresh && isVital(change, zone)) return [{ Action: "UPSERT", ResourceRecordSet: fresh }];
    return [
      ...(old ? [{ Action: "DELETE", ResourceRecordSet: old } as const] : []),
      ...(fresh ? [{ Action: "CREATE", ResourceRecordSet: fresh } as const] : []),
    ];
  });
  return steps.sort((a, b) => turnOf(a) - turnOf(b));
}

/** An alias within the zone needs its target, so it goes first and comes last. */
function turnOf({ Action, ResourceRecordSet }: Change): number {
  const distance = ResourceRecordSet?.AliasTarget ? 2 : 1;
  return Action === "DELETE" ? -distance : distance;
}
