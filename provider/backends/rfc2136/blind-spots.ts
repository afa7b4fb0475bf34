import { isWithin, type Name, parentOf } from "../../dns/name";
import { targetsOf } from "../../dns/rdata";
import { type RecordSet, SetMap, type SetRef } from "../../dns/record-set";
import { isKeySet } from "../../dns/key-set";
import { describeSet, isSignatureData, refuse, type SetChange, type SetProblem } from "../kit";
import { cnameSwaps } from "./compose";

/** The changes that are unsafe, or cannot be read back, without a transfer. `live` is what queries have shown. */
export function needingTransfer(
  zone: Name,
  changes: readonly SetChange[],
  live: Iterable<RecordSet>,
): SetProblem[] {
  const changed = new SetMap(changes);
  const result = new SetMap(live);
  for (const change of changes) {
    if (change.after) result.put(change.after);
    else result.delete(change);
  }
  const hidden = [...result].flatMap((set) => {
    const cover = coverOf(set, zone, result);
    if (!cover || !(changed.has(set) || changed.has(cover))) return [];
    return needsTransfer(set, `would be hidden from queries by ${describeSet(cover)}`, "remove it");
  });
  // In a signed zone such a swap deletes the whole name, and only a transfer is sure to show all that is there.
  const swaps = result.has({ name: zone, type: "DNSKEY" }) ? cnameSwaps(changes) : [];
  return [
    ...hidden,
    ...changes
      .filter((change) => !change.after && isKeySet(change, zone))
      .map((set) => needsTransfer(set, "may hold the signer's keys", "declare it with only those")),
    ...swaps.map((set) =>
      needsTransfer(
        set,
        "would replace other sets in a signed zone",
        "delete those sets in an earlier apply",
      ),
    ),
  ];
}

/** The delegation or DNAME that answers in the set's place. A referral shows the addresses of its own servers. */
function coverOf(set: RecordSet, zone: Name, sets: SetMap): RecordSet | undefined {
  if (isSignatureData(set.type)) return undefined;
  for (let name: Name | undefined = set.name; name && isWithin(name, zone); name = parentOf(name)) {
    const dname = name === set.name ? undefined : sets.get({ name, type: "DNAME" });
    if (dname) return dname;
    const cut = name === zone ? undefined : sets.get({ name, type: "NS" });
    if (!cut || (name === set.name && ["NS", "DS"].includes(set.type))) continue;
    if (!["A", "AAAA"].includes(set.type) || !targetsOf(cut).includes(set.name)) return cut;
  }
  return undefined;
}

function needsTransfer(set: SetRef, cause: string, otherwise: string): SetProblem {
  const fix = `let the key transfer the zone, or ${otherwise}`;
  return refuse(set, `${cause}, and the server gives no transfer`, fix, "TransferNeeded");
}
