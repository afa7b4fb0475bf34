import { randomUUID } from "node:crypto";
import { groupBy } from "../../base/group-by";
import { unlessInvalid } from "../../base/problems";
import type { Context } from "../../core/context";
import { type Name, ROOT } from "../../dns/name";
import { discover, parseInputName, type PlacedEdit } from "../../model/edit";
import { type Finding, finding, isDenial } from "../../model/finding";
import { refOf, zoneKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { EDIT_TTL, planEdits } from "../../planner/edits";
import { cnameToAddress } from "../../planner/rules/placement";
import { batchSizeProblem, bindingPolicies, nameBreaches } from "../../planner/rules/policy";
import { reviewedName } from "../../planner/rules/review";
import type { Terms } from "../../planner/rules/rule";
import { groupContact, setContact } from "../contacts";
import type { Directory } from "../directory";
import type { QueuedChange } from "../queue/jobs";
import { busySets, copyOf } from "../records/copy";
import { recordSetId } from "../records/ids";
import { spellingOf } from "../records/view";
import { type Explanation, Refusal } from "../refusal";
import type { ChangeError, ChangeFinding, ChangeInput, RequestedChange, Wording } from "./types";

export interface Requested {
  readonly changes: readonly { id?: string; input: ChangeInput; syntaxErrors?: readonly ChangeError[] }[];
  readonly ownerGroupId?: string;
}

export interface Validated {
  readonly changes: RequestedChange[];
  /** By the id of their set. They mean nothing while any change has an error. */
  readonly queued: Map<string, QueuedChange>;
  /** What the changes' errors were worded from. */
  readonly findings: ChangeFinding[];
  /** Deletes of what is absent, which pass. */
  readonly remarks: ChangeFinding[];
  /** The ids of the sets whose records the requester may not read. A global ACL lets one change them all the same. */
  readonly hidden: Set<string>;
}

/** For a request that a reviewer has approved. */
export function withoutReviews<Own extends Context>(context: Own): Own {
  return { ...context, serverPolicy: { ...context.serverPolicy, reviewNames: [], reviewZones: [] } };
}

/** Each change alone, then zone discovery, then each zone's changes together. One that fails takes no further part. */
export async function validateRequest(
  directory: Directory,
  request: Requested,
  word: Wording,
): Promise<Validated> {
  const terms = directory.terms("restBatch");
  const { userName } = directory.caller;
  checkRequest(directory, request, terms);
  const zones = directory.zones.map(({ zone }) => refOf(zone));
  const [breaches, review] = [nameBreaches(directory.context.policy, terms.profile), reviewedName(terms)];

  const placed: PlacedEdit[] = [];
  const early: ChangeFinding[] = [];
  const changes = request.changes.map(
    ({ id = randomUUID(), input, syntaxErrors = [] }, index): RequestedChange => {
      const { changeType, inputName, type, ttl, parsed } = input;
      const adds = changeType === "Add";
      const set = { name: nameIn(input), type };
      const record = parsed?.value === undefined ? undefined : { ...set, ttl: 0, rdata: [parsed.value] };
      const findings = [
        breaches(set, adds, ttl),
        review(set),
        adds && record && cnameToAddress(record, terms.profile),
      ]
        .flat()
        .filter((found) => !!found);
      const found = findings.length + syntaxErrors.length === 0 && discover(set.name, type, zones);
      if (found && "code" in found) findings.push(found);
      else if (found)
        placed.push({ index, input: { changeType, inputName, type, ttl }, type, record, ...found });
      early.push(...findings.map((one) => ({ ...one, index })));
      const validationErrors = [
        ...findings.flatMap((one) => word(one, { input, userName })),
        ...syntaxErrors,
      ];
      return {
        id,
        input,
        ttl: adds ? (ttl ?? EDIT_TTL) : undefined,
        status: "NeedsReview",
        validationErrors,
      };
    },
  );
  checkRequest(directory, request, {
    policies: bindingPolicies(
      placed.map(({ zone }) => zone),
      terms,
    ),
  });

  const validated: Validated = {
    changes,
    queued: new Map(),
    findings: early,
    remarks: [],
    hidden: new Set(),
  };
  const byZone = groupBy(placed, ({ zone }) => zoneKey(zone));
  for (const known of directory.zones) {
    const edits = byZone.get(zoneKey(known.zone));
    if (edits) await validateZone(directory, known, edits, request, word, validated);
  }
  return validated;
}

/** Judges one zone's edits against the store's copy of it, and enters the result. */
async function validateZone(
  directory: Directory,
  known: KnownZone,
  edits: readonly PlacedEdit[],
  { ownerGroupId }: Requested,
  word: Wording,
  { changes, queued, hidden, ...told }: Validated,
): Promise<void> {
  const { id: zoneId, zone } = known;
  const { authority } = directory;
  const ownerGroup = zone.shared ? directory.groupName(ownerGroupId) : undefined;
  const terms = directory.terms("restBatch");
  const copy = await copyOf(directory, known, edits, terms);
  const planned = planEdits({ zone, edits, ownerGroup }, copy, terms);
  const busy = await busySets(directory, known, edits);
  const view = refOf(zone);
  for (const { name, type, before, after, ownerGroup } of planned.changes) {
    const change = { zoneId, zone: view, name, type, before, after };
    queued.set(recordSetId(zoneId, change), {
      ...change,
      ownerGroupId: directory.groupNamed(ownerGroup)?.id,
    });
    const holder = authority.ownerGroupOf(zone, change, copy.known, true);
    if (before && authority.rightsIn(zone).decide(change, holder).level === "NoAccess")
      hidden.add(recordSetId(zoneId, change));
  }

  for (const edit of edits) {
    const change = changes[edit.index] as RequestedChange;
    const [recordSet, recordName] = [
      recordSetId(zoneId, edit),
      spellingOf(edit.name, zone.name, edit.input.inputName),
    ];
    const say = (found: Finding) => {
      const contact = directory.groupNamed((zone.shared && found.ownerGroup) || zone.adminGroup)?.group;
      return word(found, {
        input: change.input,
        userName: directory.caller.userName,
        zone,
        recordName,
        contact,
      });
    };
    const own = (found: { edit: PlacedEdit }) => found.edit === edit;
    const findings: Finding[] = planned.refusals.filter(own);
    if (busy.has(recordSet) && findings.every(({ code }) => code === "RecordRequiresManualReview"))
      findings.unshift(finding(edit, "PendingChange", "has a change in the queue", "wait for it"));
    const remarks = planned.remarks.filter(own);
    const placedAt = (found: Finding) => ({
      ...found,
      index: edit.index,
      ask: isDenial(found) ? setContact(directory, zone, found) : undefined,
    });
    told.findings.push(...findings.map(placedAt));
    told.remarks.push(...remarks.map(placedAt));
    changes[edit.index] = {
      ...change,
      validationErrors: findings.flatMap(say),
      ...(findings.length === 0 && {
        status: "Pending",
        ttl: change.ttl && planned.merged.get(edit)?.after?.ttl,
        zoneId,
        zoneName: zone.name,
        recordName,
        recordSetId: recordSet,
        systemMessage: remarks.flatMap(say)[0]?.message,
      }),
    };
  }
}

/** The door has refused a name that cannot be read. The root stands in, so that the TTL is still judged. */
function nameIn({ inputName, type }: ChangeInput): Name {
  return unlessInvalid(() => parseInputName(inputName, type)) ?? ROOT;
}

function checkRequest(
  directory: Directory,
  { changes, ownerGroupId }: Requested,
  { policies }: Pick<Terms, "policies">,
): void {
  const { userName, role } = directory.caller;
  const errors: string[] = [];
  const reasons: Partial<Explanation>[] = [];
  const refuse = (error: string, why: Partial<Explanation>) => (errors.push(error), reasons.push(why));
  for (const { limit } of batchSizeProblem(changes.length, policies))
    refuse(`Cannot request more than ${limit} changes in a single batch change request`, {
      message: `the request has ${changes.length} changes, and the policy's maxBatchSize allows ${limit}`,
      fix: "split it into several requests",
    });
  if (changes.length === 0)
    refuse(
      `Batch change contained no changes. Batch change must have at least one change, up to a maximum of ${directory.context.policy.maxBatchSize} changes.`,
      { message: "the request has no changes", fix: "fill in a row, or import a file" },
    );
  const owner = directory.groupName(ownerGroupId);
  if (ownerGroupId !== undefined && !owner)
    refuse(`Group with ID "${ownerGroupId}" was not found`, { message: "the owner group no longer exists" });
  if (owner && role !== "super" && !directory.authority.isIn(owner))
    refuse(
      `User "${userName}" must be a member of group "${ownerGroupId}" to apply this group to batch changes.`,
      {
        message: `${userName} is not in ${owner}, and only its members may make it a request's owner group`,
        ask: groupContact(directory, owner),
      },
    );
  if (reasons[0]) throw new Refusal("invalid", errors.join("; "), { errors }).explained(reasons[0]);
}
