import { groupBy } from "../../base/group-by";
import type { Rdata, RecordSet } from "../../dns/record-set";
import { hasOption } from "../../dns/types/value-options";
import { sameSet } from "../../model/equivalence";
import { plainSet } from "../../model/set-options";
import { describeSet } from "../../model/validation";
import { type Directory, reading } from "../directory";
import { recordSetId } from "../records/ids";
import { levelOf } from "../records/show";
import { Refusal } from "../refusal";
import { visibleRequest } from "./documents";
import { type LoggedChange, loggedChanges } from "./logged";
import type { ChangeInput, ChangeRequest } from "./types";

/** The changes of a new request that would undo this one. Nothing is sent. */
export const draftRollback = reading(async (directory, id: string) =>
  rollbackOf(directory, await visibleRequest(directory, id)),
);

export async function rollbackOf(directory: Directory, request: ChangeRequest) {
  const { shown, missing } = await loggedChanges(directory, request);
  if (missing > 0)
    throw new Refusal("forbidden", "you may not read some of its sets, or their zone has been abandoned");
  const stood = shown.filter(({ status }) => status === "Complete");
  await requireUnchanged(directory, stood);
  const stripped = stood.find(({ before, after }) => hasOption(before) && !hasOption(after));
  if (stripped) {
    const message = `${describeSet(stripped)} was proxied or had an automatic TTL, which a request cannot bring back`;
    throw new Refusal("invalid", message).explained({ fix: "roll it back from the set's own history" });
  }
  const inputs = new Map(request.changes.map(({ recordSetId, input }) => [recordSetId, input]));
  const changes = stood.flatMap((change) =>
    undoing(change, (inputs.get(recordSetId(change.zoneId, change)) as ChangeInput).inputName),
  );
  if (changes.length === 0) throw new Refusal("invalid", "this request has changed nothing in DNS");
  // A set that comes back takes the request's owner group.
  const former = stood.find(({ before, after }) => !after && before?.ownerGroupId)?.before?.ownerGroupId;
  return { changes, ownerGroupId: directory.groupById(former ?? request.ownerGroupId)?.id };
}

async function requireUnchanged(directory: Directory, changes: readonly LoggedChange[]): Promise<void> {
  for (const [zoneId, own] of groupBy(changes, (change) => change.zoneId)) {
    const now = await directory.store.sets(zoneId, [...new Set(own.map(({ name }) => name))]);
    // Whether hidden records are still the same is not told.
    const changed = own
      .filter(({ after }) => !after || levelOf(directory, after) !== "NoAccess")
      .find((change) => !sameSet(change.after, now.get(change)));
    if (changed)
      throw new Refusal("conflict", `${describeSet(changed)} has changed since this request`).explained({
        fix: "roll the later change back first, or make a new request",
      });
  }
}

/** Deletes go by value, so that they cannot take what someone adds meanwhile. */
function undoing(change: LoggedChange, inputName: string): ChangeInput[] {
  const { type } = change;
  const [before, after] = [change.before && plainSet(change.before), change.after && plainSet(change.after)];
  const surplus = (has: RecordSet | null, lacks: RecordSet | null) =>
    has?.rdata.filter((value) => !lacks?.rdata.includes(value)) ?? [];
  const [deletes, adds] = [surplus(after, before), surplus(before, after)];
  if (before && after) {
    // Only an add brings a TTL, and a set that exists takes one only beside a delete.
    const lacksAdd = before.ttl !== after.ttl && adds.length === 0;
    const kept = before.rdata.find((value) => after.rdata.includes(value));
    if (kept && (lacksAdd || (adds.length > 0 && deletes.length === 0)))
      for (const values of [deletes, adds]) values.push(kept);
  }
  const edit = (value: Rdata) => ({ inputName, type, parsed: { value } });
  return [
    ...deletes.map((value) => ({ ...edit(value), changeType: "DeleteRecordSet" as const })),
    ...adds.map((value) => ({ ...edit(value), changeType: "Add" as const, ttl: before?.ttl })),
  ];
}
