import { randomUUID } from "node:crypto";
import { refOf } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import type { Call } from "../context";
import { type WritableDirectory, writing } from "../directory";
import { JOBS } from "../queue/jobs";
import { viewZone } from "../zones/view";
import { logRecordChange } from "./changes";
import { judge } from "./judge";
import { type Proposal, proposeCreate, proposeDelete, proposeUpdate } from "./proposal";
import { showChange, type ShownChange } from "./show";

export const createSet = submitting(proposeCreate);
export const updateSet = submitting(proposeUpdate);
export const deleteSet = submitting(proposeDelete);

/** An operation that judges and queues one change, in one transaction. */
function submitting<Args extends unknown[]>(
  propose: (directory: WritableDirectory, known: KnownZone, ...args: Args) => Proposal | Promise<Proposal>,
) {
  return async (call: Call, zoneId: string, ...args: Args): Promise<ShownChange> => {
    const change = await writing(async (directory) => {
      const known = directory.zone(zoneId);
      const proposal = await propose(directory, known, ...args);
      const [refusal] = await judge(directory, known, proposal);
      if (refusal) throw refusal;
      return enqueue(directory, known, proposal);
    })(call);
    call.context.wake();
    return change;
  };
}

async function enqueue(
  directory: WritableDirectory,
  known: KnownZone,
  proposal: Proposal,
): Promise<ShownChange> {
  const { name, type, before, after, spelling, ownerGroupId, transfer, noteOnly } = proposal;
  const id = randomUUID();
  const zone = refOf(known.zone);
  const queued = { zoneId: known.id, zone, name, type, before, after, ownerGroupId, noteOnly };
  const change = await logRecordChange(directory, queued, { id, jobId: id, spelling, transfer });
  const { userName, created: accepted } = change;
  await directory.store.putDocument(JOBS, { id, kind: "recordChange", userName, accepted, edits: [queued] });
  return showChange(directory, change, await viewZone(directory, known));
}
