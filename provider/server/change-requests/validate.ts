import { randomUUID } from "node:crypto";
import { describeProblem, problemsOf } from "../../base/problems";
import { isWithin, type Name, parseName } from "../../dns/name";
import { discover, type PlacedEdit } from "../../model/edit";
import { zoneKey, type ZoneRef } from "../../model/governance";
import { batchSizeProblems } from "../../model/policy";
import { misplacement } from "../../model/validation";
import { EDIT_TTL } from "../../planner/edits";
import type { ServerReader } from "../../store/server-store";
import { type QueuedChange, JOBS } from "../queue/jobs";
import { recordSetId } from "../records/ids";
import { SET_DETAILS } from "../records/view";
import { Refusal } from "../refusal";
import type { RequestedChange, ChangeError, ChangeInput } from "./change-request";
import { type BatchContext, recordNameOf, ZoneContext } from "./context-stage";
import { changeError } from "./errors";
import { inputReader } from "./input-stage";

export interface Validated {
  readonly changes: RequestedChange[];
  /** By the id of their set. They mean nothing while any change has an error. */
  readonly edits: Map<string, QueuedChange>;
}

/** Input, zone discovery and context, in turn. A change that fails one stage takes no part in the next. */
export async function validateBatch(
  reader: ServerReader,
  requested: readonly { id?: string; input: ChangeInput }[],
  context: BatchContext,
): Promise<Validated> {
  checkRequest(requested.length, context);
  const { directory, policy } = context;
  const read = inputReader(policy);
  const zones = directory.zones.map(({ zone: { name, backend } }) => ({ name, backend }));
  const reviewed = policy.reviewZones?.map((name) => parseName(name)) ?? [];

  const placed: PlacedEdit[] = [];
  const changes = requested.map(({ id = randomUUID(), input }, index): RequestedChange => {
    const { changeType, inputName, type, ttl } = input;
    const { name, errors } = read(input);
    const value = input.parsed?.value;
    const found = name && errors.length === 0 ? findZone(name, input, zones) : undefined;
    if (found && "errorType" in found) errors.push(found);
    else if (found) {
      const record = value === undefined ? undefined : { name: found.name, type, ttl: 0, rdata: [value] };
      placed.push({ index, input: { changeType, inputName, type, ttl }, type, record, ...found });
    }
    const shownTtl = changeType === "Add" ? (ttl ?? EDIT_TTL) : undefined;
    return { id, input, ttl: shownTtl, status: "NeedsReview", validationErrors: errors };
  });

  const edits = new Map<string, QueuedChange>();
  const touched = new Set(placed.map(({ zone }) => zoneKey(zone)));
  for (const known of directory.zones.filter(({ zone }) => touched.has(zoneKey(zone)))) {
    const here = placed.filter(({ zone }) => zoneKey(zone) === zoneKey(known.zone));
    const stored = await reader.sets(known.id, [...new Set(here.map(({ name }) => name))]);
    const zone = new ZoneContext(known, here, stored, context);
    const busy = await busySets(
      reader,
      here.map((change) => recordSetId(known.id, change)),
    );
    for (const change of here) {
      const [setId, edit] = [recordSetId(known.id, change), zone.editFor(change)];
      const errors = zone.errorsIn(change);
      if (errors.length === 0 && busy.has(setId))
        errors.push(
          changeError(
            "InvalidBatchRequest",
            `Record "${change.input.inputName}" currently has a pending change.`,
          ),
        );
      if (reviewed.includes(known.zone.name))
        errors.push(changeError("RecordRequiresManualReview", change.input.inputName));
      if (edit) edits.set(setId, edit);
      changes[change.index] = {
        ...(changes[change.index] as RequestedChange),
        validationErrors: errors,
        ...(errors.length === 0 && {
          status: "Pending",
          ttl: zone.ttlFor(change),
          zoneId: known.id,
          zoneName: known.zone.name,
          recordName: recordNameOf(change),
          recordSetId: setId,
          systemMessage: zone.noteOn(change),
        }),
      };
    }
  }
  return { changes, edits };
}

/** The sets that a queued job is about to change. Their data and owners in the store are no basis for a verdict. */
async function busySets(reader: ServerReader, ids: readonly string[]): Promise<Set<string>> {
  const details = (await reader.documents(SET_DETAILS, { ids })).map(({ body }) => body);
  const jobs = await reader.documents(JOBS, {
    ids: [...new Set(details.flatMap(({ jobId }) => jobId ?? []))],
  });
  return new Set(
    details.filter(({ jobId }) => jobs.some(({ body }) => body.id === jobId)).map(({ id }) => id),
  );
}

function checkRequest(size: number, { directory, policy, ownerGroupId }: BatchContext): void {
  const { userName, role } = directory.caller;
  const errors: string[] = [];
  if (size === 0)
    errors.push(
      `Batch change contained no changes. Batch change must have at least one change, up to a maximum of ${policy.maxBatchSize} changes.`,
    );
  if (batchSizeProblems(size, policy).length > 0)
    errors.push(`Cannot request more than ${policy.maxBatchSize} changes in a single batch change request`);
  const owner = directory.groupById(ownerGroupId)?.group;
  if (ownerGroupId !== undefined && !owner) errors.push(`Group with ID "${ownerGroupId}" was not found`);
  if (owner && role !== "super" && !directory.isIn(owner.name))
    errors.push(
      `User "${userName}" must be a member of group "${ownerGroupId}" to apply this group to batch changes.`,
    );
  if (errors.length > 0) throw new Refusal("invalid", errors.join("; "), { errors });
}

function findZone(
  name: Name,
  { inputName, type }: ChangeInput,
  zones: readonly ZoneRef[],
): { zone: ZoneRef; name: Name } | ChangeError {
  try {
    const found = discover(name, type, zones);
    const atApex = misplacement({ name: found.name, type }, found.zone.name);
    return atApex ? changeError("CnameAtZoneApexError", found.zone.name) : found;
  } catch (error) {
    // A zone that holds the name was passed over only for having several views.
    const [problem] = problemsOf(error);
    return problem && zones.some((zone) => isWithin(name, zone.name))
      ? changeError(
          "InvalidBatchRequest",
          describeProblem({ ...problem, fix: "use the record routes of one of them" }),
        )
      : changeError("ZoneDiscoveryError", inputName);
  }
}
