import { createHash } from "node:crypto";
import type { Problem } from "../../base/problems";
import type { SetChange } from "../../model/change";
import { sameSet } from "../../model/equivalence";
import { isDenial } from "../../model/finding";
import type { KnownZone } from "../../model/known";
import { keepingOptions, plainSet } from "../../model/set-options";
import { BATCH_TYPES } from "../../vinyldns/record-data";
import { zoneContact } from "../contacts";
import type { Directory } from "../directory";
import { ownerNotice } from "../owner-notice";
import { type Explanation, explanationsOf } from "../refusal";
import { proposalFor, type SetIntent } from "./intent";
import { judge } from "./judge";
import type { Proposal } from "./proposal";
import type { Transfer } from "./view";
import { warningsOn } from "./warnings";

/** What an intent would do. Of one that its user may not carry out, only the refusals are told. */
export interface SetPlan {
  /** Absent if DNS stays as it is. */
  readonly change?: SetChange;
  /** The names of the owner groups, if the set passes from one to another. */
  readonly regrouping?: { readonly before?: string; readonly after?: string };
  /** The state that a request for ownership enters, and the name of the group that it is for. */
  readonly transfer?: { readonly status: Transfer["ownershipTransferStatus"]; readonly group?: string };
  readonly warnings: readonly Problem[];
  readonly refusals: readonly Explanation[];
  /** Only a review is in the way, and a change request can carry the change. */
  readonly isRequestable?: boolean;
  /** Stands for the change, the owner groups and the transfer. */
  readonly digest?: string;
}

/** The plan without the linter's warnings, and the proposal to queue if it has no refusals. */
export async function planIntent(
  directory: Directory,
  known: KnownZone,
  intent: SetIntent,
): Promise<{ proposal: Proposal; plan: SetPlan }> {
  const proposal = await proposalFor(directory, known, intent);
  let refusals = (await judge(directory, known, proposal)).flatMap(explanationsOf);
  if (refusals.some(isDenial))
    return { proposal, plan: { warnings: [], refusals: refusals.filter(isDenial) } };

  const { name, type, before, after } = proposal;
  const stored = before ? (await directory.store.sets(known.id, [name])).get(before) : undefined;
  const groups = { before: stored?.ownerGroup, after: directory.groupName(proposal.ownerGroupId) };
  const change = sameSet(before, after) ? undefined : { name, type, before, after };
  const regrouping = after && groups.before !== groups.after ? groups : undefined;
  const transfer = proposal.transfer && {
    status: proposal.transfer.ownershipTransferStatus,
    group: directory.groupName(proposal.transfer.requestedOwnerGroupId),
  };
  const needsReview =
    refusals.length > 0 && refusals.every(({ code }) => code === "RecordRequiresManualReview");
  const isRequestable =
    needsReview &&
    !!directory.context.policy.manualReview &&
    BATCH_TYPES.includes(type) &&
    !!change &&
    // Its rows have no options.
    (!after || sameSet(after, keepingOptions(before, plainSet(after)))) &&
    // A request gives an owner group only to a set that has none.
    !regrouping?.before;
  if (needsReview && !isRequestable) {
    const instead = {
      fix: "a change request cannot carry this change, so it takes a manifest",
      ask: zoneContact(directory, known.zone),
    };
    refusals = refusals.map((refusal) => ({ ...refusal, ...instead }));
  }
  const notice = (change ?? regrouping) && ownerNotice(stored?.owner, "this set");
  const digest = createHash("sha256")
    .update(JSON.stringify([known.id, name, type, change, groups, transfer]))
    .digest("hex");
  return {
    proposal,
    plan: { change, regrouping, transfer, warnings: notice ? [notice] : [], refusals, isRequestable, digest },
  };
}

export async function showPlan(directory: Directory, known: KnownZone, intent: SetIntent): Promise<SetPlan> {
  const { plan } = await planIntent(directory, known, intent);
  const linted = plan.change ? await warningsOn(directory, known, [plan.change]) : [];
  return { ...plan, warnings: [...plan.warnings, ...linted] };
}
