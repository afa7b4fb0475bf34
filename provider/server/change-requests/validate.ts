import { randomUUID } from "node:crypto";
import { unlessInvalid } from "../../base/problems";
import type { Context } from "../../core/context";
import { type Name, ROOT } from "../../dns/name";
import { discover, parseInputName, type PlacedEdit } from "../../model/edit";
import { type Finding, finding } from "../../model/finding";
import { refOf, zoneKey } from "../../model/governance";
import type { KnownZone } from "../../model/known";
import { EDIT_TTL, planEdits } from "../../planner/edits";
import { cnameToAddress } from "../../planner/rules/placement";
import { batchSizeProblem, bindingPolicies, nameBreaches } from "../../planner/rules/policy";
import { reviewedName } from "../../planner/rules/review";
import type { Terms } from "../../planner/rules/rule";
import type { Directory } from "../directory";
import type { QueuedChange } from "../queue/jobs";
import { busySets, copyOf } from "../records/copy";
import { recordSetId } from "../records/ids";
import { spellingOf } from "../records/view";
import { Refusal } from "../refusal";
import type { ChangeError, ChangeInput, RequestedChange, Wording } from "./types";

interface Requested {
  readonly changes: readonly { id?: string; input: ChangeInput; syntaxErrors?: readonly ChangeError[] }[];
  readonly ownerGroupId?: string;
}

export interface Validated {
  readonly changes: RequestedChange[];
  /** By the id of their set. They mean nothing while any change has an error. */
  readonly queued: Map<string, QueuedChange>;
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

  const validated: Validated = { changes, queued: new Map() };
  for (const known of directory.zones) {
    const edits = placed.filter(({ zone }) => zoneKey(zone) === zoneKey(known.zone));
    if (edits.length > 0) await validateZone(directory, known, edits, request, word, validated);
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
  { changes, queued }: Validated,
): Promise<void> {
  const { id: zoneId, zone } = known;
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
        systemMessage: planned.remarks.filter(own).flatMap(say)[0]?.message,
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
  const errors = batchSizeProblem(changes.length, policies).map(
    ({ limit }) => `Cannot request more than ${limit} changes in a single batch change request`,
  );
  if (changes.length === 0)
    errors.push(
      `Batch change contained no changes. Batch change must have at least one change, up to a maximum of ${directory.context.policy.maxBatchSize} changes.`,
    );
  const owner = directory.groupName(ownerGroupId);
  if (ownerGroupId !== undefined && !owner) errors.push(`Group with ID "${ownerGroupId}" was not found`);
  if (owner && role !== "super" && !directory.authority.isIn(owner))
    errors.push(
      `User "${userName}" must be a member of group "${ownerGroupId}" to apply this group to batch changes.`,
    );
  if (errors.length > 0) throw new Refusal("invalid", errors.join("; "), { errors });
}
