import { randomUUID } from "node:crypto";
import { messageOf } from "../../base/problems";
import { isWithin, type Name, parseName } from "../../dns/name";
import type { RecordSet, SetMap } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import { actionOf } from "../../model/change";
import { sameData } from "../../model/equivalence";
import type { KnownSet } from "../../model/owner";
import { zonePlanOf } from "../../planner/plan";
import { checkRecords } from "../../planner/rules/record-rights";
import type { ServerWriter } from "../../store/server-store";
import type { Directory } from "../directory";
import type { ServerContext } from "../context";
import type { QueuedRecordChange } from "../queue/run-jobs";
import { JOBS } from "../queue/jobs";
import { Refusal } from "../refusal";
import { logRecordChange, type RecordChange } from "./changes";
import { recordSetId } from "./ids";
import { denied, existingSet, levelOf } from "./read";
import { checkProposal, type Proposal } from "./rules";
import { notInGroup, ownerGroupName, transferStep } from "./transfer";
import { SET_DETAILS, spellingOf, type Transfer } from "./view";

export interface SetRequest extends Omit<RecordSet, "name"> {
  /** As it was typed. */
  readonly name: string;
  readonly ownerGroupId?: string;
  readonly transfer?: Transfer;
}

/** One transaction, in which a change is judged and queued. */
export interface Editing {
  readonly context: ServerContext;
  readonly writer: ServerWriter;
  readonly directory: Directory;
  readonly zoneId: string;
  /** Whether the stored set is the one that the caller means to change. */
  readonly expects: (set: RecordSet) => boolean;
}

export async function createSet(editing: Editing, input: SetRequest): Promise<RecordChange> {
  const known = editing.directory.zone(editing.zoneId);
  const { name, spelling } = placeName(input.name, known.zone.name);
  const { type, ttl, rdata, ownerGroupId } = input;
  const sets = await editing.writer.sets(known.id, [name]);
  const proposal = {
    known,
    name,
    type,
    spelling,
    siblings: sets.at(name),
    before: null,
    after: { name, type, ttl, rdata },
  };
  authorise(editing, proposal, sets, ownerGroupId);
  return submit(editing, proposal, { ownerGroupId });
}

export async function updateSet(editing: Editing, id: string, input: SetRequest): Promise<RecordChange> {
  const { directory } = editing;
  const { old, sets, proposal } = await current(editing, id);
  if (
    input.name.toLowerCase() !== old.spelling.toLowerCase() &&
    placeName(input.name, proposal.known.zone.name).name !== old.name
  )
    throw new Refusal("unprocessable", "Cannot update RecordSet's name.");
  if (input.type !== old.type) throw new Refusal("unprocessable", "Cannot update RecordSet's record type.");

  const after = { ...proposal.before, ttl: input.ttl, rdata: input.rdata };
  const step = transferStep(directory, old, input.transfer);
  const level = levelOf(directory, old);
  if (step?.byRequester && !allows(level, "Write")) {
    // A guess at hidden records must not be confirmed, so those are not compared.
    const hidden = level === "NoAccess";
    if (after.ttl !== old.ttl || input.ownerGroupId !== old.ownerGroupId || !(hidden || sameData(after, old)))
      throw new Refusal(
        "unprocessable",
        "Cannot update RecordSet's if user not a member of ownership group. User can only request for ownership transfer",
      );
    return submit(
      hidden ? { ...editing, expects: () => true } : editing,
      { ...proposal, after: proposal.before },
      { ...step, noteOnly: true },
    );
  }
  authorise(editing, { ...proposal, after }, sets, step ? old.ownerGroupId : input.ownerGroupId);
  ownerGroupName(directory, step?.ownerGroupId);
  return submit(editing, { ...proposal, after }, step ?? { ownerGroupId: input.ownerGroupId });
}

export async function deleteSet(editing: Editing, id: string): Promise<RecordChange> {
  const { sets, proposal } = await current(editing, id);
  authorise(editing, proposal, sets);
  return submit(editing, proposal, {});
}

async function current({ writer, directory, zoneId }: Editing, id: string) {
  const known = directory.zone(zoneId);
  const { view: old, sets } = await existingSet(writer, directory, known, id);
  const { name, type, ttl, rdata, spelling } = old;
  return {
    old,
    sets,
    proposal: {
      known,
      name,
      type,
      spelling,
      siblings: sets.at(name),
      before: { name, type, ttl, rdata },
      after: null,
    },
  };
}

/** The zone's name means the apex, with or without its last dot. */
function placeName(typed: string, zone: Name): { name: Name; spelling: string } {
  let name: Name;
  try {
    name = `${typed.toLowerCase()}.` === zone ? zone : parseName(typed, zone);
  } catch (error) {
    throw new Refusal("unprocessable", messageOf(error));
  }
  if (!isWithin(name, zone))
    throw new Refusal(
      "unprocessable",
      `RecordSet name cannot end with a dot, unless it is in the zone ${zone}`,
    );
  const plain = spellingOf(name, zone);
  const start = typed.slice(0, plain.length);
  return { name, spelling: name !== zone && start.toLowerCase() === plain ? start : plain };
}

function authorise(
  { directory }: Editing,
  proposal: Proposal,
  sets: SetMap<KnownSet>,
  ownerGroupId?: string,
): void {
  const { known, name, type, before, after, spelling } = proposal;
  // An unknown group is reported only to someone who may make the change.
  const ownerGroup = directory.groupById(ownerGroupId)?.group.name;
  const [refusal] = checkRecords(
    zonePlanOf(known.zone, [{ name, type, before, after, ownerGroup }]),
    sets,
    [],
    directory.authority,
  ).refusals;
  if (refusal?.code === "UserIsNotAuthorizedError")
    throw denied(directory, actionOf(proposal), spelling, known);
  ownerGroupName(directory, ownerGroupId);
  if (!refusal) return;
  const foreign = ownerGroup !== undefined && !directory.isIn(ownerGroup);
  throw notInGroup(foreign ? ownerGroupId : directory.groupNamed(sets.get(proposal)?.ownerGroup)?.id);
}

async function submit(
  { context, writer, directory, expects }: Editing,
  proposal: Proposal,
  { ownerGroupId, transfer, noteOnly }: { ownerGroupId?: string; transfer?: Transfer; noteOnly?: boolean },
): Promise<RecordChange> {
  const { known, name, type, before, after, spelling } = proposal;
  if (after?.rdata.length === 0) throw new Refusal("unprocessable", "A RecordSet needs at least one record");
  checkProposal(proposal, context.policy, directory);
  const described = `RecordSet with name ${spelling} and type ${type}`;
  const { jobId } = (await writer.document(SET_DETAILS, recordSetId(known.id, proposal))) ?? {};
  if (jobId && (await writer.document(JOBS, jobId)))
    throw new Refusal("conflict", `${described} currently has a pending change`);
  if (before && !expects(before)) throw new Refusal("conflict", `${described} has changed since it was read`);

  const id = randomUUID();
  const zone = { name: known.zone.name, backend: known.zone.backend };
  const edit: QueuedRecordChange = {
    zoneId: known.id,
    zone,
    name,
    type,
    before,
    after,
    ownerGroupId,
    noteOnly,
  };
  const change = await logRecordChange(writer, directory, edit, { id, jobId: id, spelling, transfer });
  await writer.putDocument(JOBS, {
    id,
    kind: "recordChange",
    userName: change.userName,
    accepted: change.created,
    edits: [edit],
  });
  return change;
}
