import { randomUUID } from "node:crypto";
import { messageOf } from "../../base/problems";
import { isWithin, type Name, parseName } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import { actionOf, type SetChange } from "../../model/change";
import { sameData } from "../../model/equivalence";
import { refOf } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { checkRecords } from "../../planner/check-records";
import { zonePlanOf } from "../../planner/plan";
import { setDigest } from "../../vinyldns/record-data";
import type { Call } from "../context";
import { type WritableDirectory, writing } from "../directory";
import { JOBS } from "../queue/jobs";
import { Refusal, unprocessable } from "../refusal";
import { viewZone } from "../zones/view";
import { logRecordChange } from "./changes";
import { busySets, copyOf } from "./copy";
import { parseRecordSetId } from "./ids";
import { SetRefusal } from "./set-refusal";
import { existingSet, levelOf, showChange, type ShownChange } from "./show";
import { notShared, requireGroup, transferStep } from "./transfer";
import { type SetView, spellingOf, type Transfer } from "./view";

export interface SetRequest extends Omit<RecordSet, "name"> {
  /** As it was typed. */
  readonly name: string;
  readonly ownerGroupId?: string;
  readonly transfer?: Transfer;
}

interface Proposal extends SetChange {
  readonly spelling: string;
  readonly ownerGroupId?: string;
  readonly transfer?: Transfer;
  readonly handedOver?: boolean;
  readonly noteOnly?: boolean;
  /** The digest of the set that the caller means to change. */
  readonly expected?: string;
}

export const createSet = submitting(
  (_, { zone }, { type, ttl, rdata, ownerGroupId, ...input }: SetRequest) => {
    const name = placeName(input.name, zone.name);
    const spelling = spellingOf(name, zone.name, input.name);
    return { name, type, spelling, before: null, after: { name, type, ttl, rdata }, ownerGroupId };
  },
);

export const updateSet = submitting(
  async (directory, known, id: string, input: SetRequest, expected?: string) => {
    // The id alone shows this, so the answer tells nothing of the other zone.
    if ((parseRecordSetId(id)?.zoneId ?? known.id) !== known.id)
      throw unprocessable("Cannot update RecordSet's zone ID.");
    // An outsider is told this whether the set exists or not.
    if (input.transfer?.ownershipTransferStatus === "Requested" && !directory.authority.sees(known.zone))
      throw notShared();
    const old = await existingSet(directory, known, id, "update");
    if (
      input.name.toLowerCase() !== old.spelling.toLowerCase() &&
      placeName(input.name, known.zone.name) !== old.name
    )
      throw unprocessable("Cannot update RecordSet's name.");
    if (input.type !== old.type) throw unprocessable("Cannot update RecordSet's record type.");

    const proposal = { ...deletionOf(old), expected };
    const after = { ...proposal.before, ttl: input.ttl, rdata: input.rdata };
    const step = transferStep(directory, old, input.transfer);
    const level = levelOf(directory, old);
    if (!step?.byRequester || allows(level, "Write"))
      return { ...proposal, after, ownerGroupId: input.ownerGroupId, ...step };
    // A guess at hidden records must not be confirmed, so those are not compared.
    const hidden = level === "NoAccess";
    if (after.ttl !== old.ttl || input.ownerGroupId !== old.ownerGroupId || !(hidden || sameData(after, old)))
      throw unprocessable(
        "Cannot update RecordSet's if user not a member of ownership group. User can only request for ownership transfer",
      );
    return {
      ...proposal,
      ...step,
      after: proposal.before,
      noteOnly: true,
      expected: hidden ? undefined : expected,
    };
  },
);

export const deleteSet = submitting(async (directory, known, id: string, expected?: string) => ({
  ...deletionOf(await existingSet(directory, known, id, "delete")),
  expected,
}));

function deletionOf({ name, type, ttl, rdata, spelling }: SetView) {
  return { name, type, spelling, before: { name, type, ttl, rdata }, after: null };
}

/** The zone's name means the apex, with or without its last dot. */
function placeName(typed: string, zone: Name): Name {
  let name: Name;
  try {
    name = `${typed.toLowerCase()}.` === zone ? zone : parseName(typed, zone);
  } catch (error) {
    throw unprocessable(messageOf(error));
  }
  if (isWithin(name, zone)) return name;
  throw unprocessable(`RecordSet name cannot end with a dot, unless it is in the zone ${zone}`);
}

/** An operation that judges and queues one change, in one transaction. */
function submitting<Args extends unknown[]>(
  propose: (directory: WritableDirectory, known: KnownZone, ...args: Args) => Proposal | Promise<Proposal>,
) {
  return async (call: Call, zoneId: string, ...args: Args): Promise<ShownChange> => {
    const change = await writing(async (directory) => {
      const known = directory.zone(zoneId);
      const proposal = await propose(directory, known, ...args);
      await judge(directory, known, proposal);
      return enqueue(directory, known, proposal);
    })(call);
    call.context.wake();
    return change;
  };
}

async function judge(directory: WritableDirectory, known: KnownZone, proposal: Proposal): Promise<void> {
  const { name, type, before, after, spelling, ownerGroupId, handedOver, noteOnly, expected } = proposal;
  const change = { name, type, before, after, ownerGroup: directory.groupName(ownerGroupId), handedOver };
  const terms = directory.terms("restSet");
  const copy = await copyOf(directory, known, [change], terms);
  const plan = zonePlanOf(known.zone, noteOnly ? [] : [change]);
  const [found] = checkRecords(plan, copy, terms).refusals;
  if (found?.code !== "UserIsNotAuthorizedError") {
    // Told only to someone who may make the change.
    requireGroup(directory, ownerGroupId);
    if (after?.rdata.length === 0) throw unprocessable("A RecordSet needs at least one record");
  }
  if (found) {
    const attempt = {
      action: actionOf(change),
      userName: directory.caller.userName,
      zone: known.zone.name,
      spelling,
    };
    throw new SetRefusal(found, { ...attempt, ownerGroupId: directory.groupNamed(found.ownerGroup)?.id });
  }
  const described = `RecordSet with name ${spelling} and type ${type}`;
  if ((await busySets(directory, known, [change])).size > 0)
    throw new Refusal("conflict", `${described} currently has a pending change`);
  if (before && expected !== undefined && expected !== setDigest(before))
    throw new Refusal("conflict", `${described} has changed since it was read`);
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
