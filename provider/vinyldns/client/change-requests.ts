import { type Name, parseName } from "../../dns/name";
import type { SetMap } from "../../dns/record-set";
import { addressOf, isReverse } from "../../dns/reverse";
import type { SetChange } from "../../model/change";
import { nameErrors, recordErrors } from "../batch-syntax";
import { BATCH_TYPES, type RecordData } from "../record-data";
import { wireName, type WireZone } from "../schemas";
import type { ListedSet } from "./list-sets";

export const BATCHES = ["zones", "batchrecordchanges"];

export interface Write extends SetChange {
  /** The values of `after`, as this server takes them. */
  readonly records: readonly RecordData[];
  /** The owner group that the set is to have. */
  readonly ownerGroupId?: string;
}

/** The changes of a batch that make this write. */
export function singleChanges(write: Write): object[] {
  const { type, before, after, records } = write;
  const inputName = inputNameOf(write);
  const adds = records.map((record) => ({ changeType: "Add", inputName, type, ttl: after?.ttl, record }));
  return before ? [{ changeType: "DeleteRecordSet", inputName, type }, ...adds] : adds;
}

/** The writes from `start` on that one batch can make: at least one write, even if no batch can. */
export function nextBatch(
  writes: readonly Write[],
  start: number,
  limit: number,
  zone: WireZone,
  live: SetMap<ListedSet>,
): Write[] {
  const apex = parseName(zone.name);
  const ownerGroupId = writes[start]?.ownerGroupId;
  const changed = new Map<Name, string>();
  let end = start;
  for (let room = limit; end < writes.length; end++) {
    const write = writes[end] as Write;
    const held = live.get(write)?.ownerGroupId;
    // A batch gives its one group to the unowned sets of a shared zone, and changes no other owner.
    const ownerFits = zone.shared
      ? ownerGroupId !== undefined &&
        write.ownerGroupId === ownerGroupId &&
        (held ?? ownerGroupId) === ownerGroupId
      : write.ownerGroupId === held;
    // The sets of a batch are applied in no order, and a CNAME needs its name to itself.
    const clashes = changed.has(write.name) && [write.type, changed.get(write.name)].includes("CNAME");
    room -= (write.before ? 1 : 0) + (write.after?.rdata.length ?? 0);
    if (room < 0 || clashes || !ownerFits || !canExpress(write, apex, live)) break;
    changed.set(write.name, write.type);
  }
  return writes.slice(start, Math.max(end, start + 1));
}

/** A batch is stricter about names and values than the routes for one set, and does not check what a shared set holds. */
export function fitsBatch(write: Write): boolean {
  const { type, records } = write;
  const inputName = inputNameOf(write);
  return (
    !write.share &&
    BATCH_TYPES.includes(type) &&
    nameErrors({ inputName, type }).length === 0 &&
    records.every((record) => !("rdata" in record) && recordErrors({ inputName, type, record }).length === 0)
  );
}

function inputNameOf({ name, type }: Write): string {
  return (type === "PTR" && addressOf(name)?.toString()) || name;
}

/** VinylDNS's batches refuse the root as a target, and fail on a space in a NAPTR. */
function troublesUpstream({ type, records }: Write): boolean {
  const fields = type === "TXT" ? [] : records.flatMap((record) => Object.values(record));
  return fields.some((field) => field === "." || String(field).includes(" "));
}

/** A batch finds each zone by name, so it gets only names that no other zone could hold. It holds any NS for review. */
function canExpress(write: Write, apex: Name, live: SetMap<ListedSet>): boolean {
  const { name, type } = write;
  const isOurs = name === apex || (/^[\w-]+$/.test(wireName(name, apex)) && !live.has({ name, type: "NS" }));
  return (
    isOurs &&
    type !== "PTR" &&
    type !== "NS" &&
    !isReverse(apex) &&
    fitsBatch(write) &&
    !troublesUpstream(write)
  );
}
