import { messageOf } from "../../base/problems";
import { isWithin, type Name, parseName } from "../../dns/name";
import type { RecordSet } from "../../dns/record-set";
import { allows } from "../../model/access/rights";
import type { SetChange } from "../../model/change";
import { sameData } from "../../model/equivalence";
import type { KnownZone } from "../../model/known";
import { keepingOptions } from "../../model/set-options";
import type { Directory } from "../directory";
import { unprocessable } from "../refusal";
import { parseRecordSetId } from "./ids";
import { existingSet, levelOf } from "./show";
import { notShared, transferStep } from "./transfer";
import { type SetView, spellingOf, type Transfer } from "./view";

export interface SetRequest extends Omit<RecordSet, "name"> {
  /** As it was typed. */
  readonly name: string;
  readonly ownerGroupId?: string;
  readonly transfer?: Transfer;
}

/** A change to one set that has yet to be judged. */
export interface Proposal extends SetChange {
  readonly spelling: string;
  readonly ownerGroupId?: string;
  readonly transfer?: Transfer;
  readonly handedOver?: boolean;
  readonly noteOnly?: boolean;
  /** The digest of the set that the caller means to change. */
  readonly expected?: string;
}

export function proposeCreate(_: Directory, { zone }: KnownZone, input: SetRequest): Proposal {
  const { type, ttl, rdata, ownerGroupId } = input;
  const name = placeName(input.name, zone.name);
  const spelling = spellingOf(name, zone.name, input.name);
  return { name, type, spelling, before: null, after: { name, type, ttl, rdata }, ownerGroupId };
}

export async function proposeUpdate(
  directory: Directory,
  known: KnownZone,
  id: string,
  input: SetRequest,
  expected?: string,
): Promise<Proposal> {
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
  return updateOf(directory, old, input, expected);
}

export async function proposeDelete(
  directory: Directory,
  known: KnownZone,
  id: string,
  expected?: string,
): Promise<Proposal> {
  return { ...deletionOf(await existingSet(directory, known, id, "delete")), expected };
}

export function updateOf(directory: Directory, old: SetView, input: SetRequest, expected?: string): Proposal {
  const proposal = { ...deletionOf(old), expected };
  const after = keepingOptions(old, { ...proposal.before, ttl: input.ttl, rdata: input.rdata });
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
}

export function deletionOf({ name, type, ttl, rdata, spelling }: SetView) {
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
