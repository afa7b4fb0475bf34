import type { UserError } from "../../base/problems";
import { actionOf } from "../../model/change";
import type { Finding } from "../../model/finding";
import type { KnownZone } from "../../model/known";
import { checkRecords } from "../../planner/check-records";
import { zonePlanOf } from "../../planner/plan";
import { setDigest } from "../../vinyldns/record-data";
import type { Directory } from "../directory";
import { Refusal, unprocessable } from "../refusal";
import { busySets, copyOf } from "./copy";
import { explainFinding } from "./explain";
import type { Proposal } from "./proposal";
import { SetRefusal } from "./set-refusal";
import { missingGroup } from "./transfer";

/** All that speaks against a proposal, the weightiest first. Whoever may not write the set is told only that. */
export async function judge(
  directory: Directory,
  known: KnownZone,
  proposal: Proposal,
): Promise<UserError[]> {
  const { name, type, before, after, spelling, ownerGroupId, handedOver, noteOnly, expected } = proposal;
  const change = { name, type, before, after, ownerGroup: directory.groupName(ownerGroupId), handedOver };
  const terms = directory.terms("restSet");
  const copy = await copyOf(directory, known, [change], terms);
  const plan = zonePlanOf(known.zone, noteOnly ? [] : [change]);
  const refuse = (found: Finding) =>
    new SetRefusal(
      found,
      {
        action: actionOf(change),
        userName: directory.caller.userName,
        zone: known.zone.name,
        spelling,
        ownerGroupId: directory.groupNamed(found.ownerGroup)?.id,
      },
      explainFinding(directory, known.zone, found),
    );
  const breaches = checkRecords(plan, copy, terms).refusals.map(refuse);
  if (breaches[0]?.has("UserIsNotAuthorizedError")) return breaches;

  const isStale = before && expected !== undefined && expected !== setDigest(before);
  return [
    missingGroup(directory, ownerGroupId),
    after?.rdata.length === 0 && unprocessable("A RecordSet needs at least one record"),
    ...breaches,
    (await busySets(directory, known, [change])).size > 0 && busy(proposal),
    isStale && new Refusal("conflict", `${described(proposal)} has changed since it was read`),
  ].filter((refusal) => !!refusal);
}

function busy(set: Proposal): Refusal {
  return new Refusal("conflict", `${described(set)} currently has a pending change`).explained({
    code: "PendingChange",
    message: "another change to this set is still on its way",
    fix: "wait for it, and try again",
  });
}

function described({ spelling, type }: Proposal): string {
  return `RecordSet with name ${spelling} and type ${type}`;
}
