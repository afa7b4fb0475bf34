import type { Rdata } from "../../dns/record-set";
import type { BatchStatus } from "../../model/batch";
import type { Collection, ServerReader, ServerWriter } from "../../store/server-store";
import { Refusal } from "../refusal";

export const BATCH_TYPES = ["A", "AAAA", "CNAME", "PTR", "TXT", "MX", "NS", "SRV", "NAPTR"];
export const APPROVAL_STATUSES = [
  "AutoApproved",
  "PendingReview",
  "ManuallyApproved",
  "ManuallyRejected",
  "Cancelled",
] as const;

export interface ChangeInput {
  readonly changeType: "Add" | "DeleteRecordSet";
  /** With its last dot or, for a PTR, an address. */
  readonly inputName: string;
  readonly type: string;
  readonly ttl?: number;
  /** The API's fields. */
  readonly record?: Readonly<Record<string, string | number>>;
  /** What they stand for, or why DNS cannot hold that. Clients never see it. */
  readonly parsed?: { readonly value?: Rdata; readonly fault?: string };
}

export interface RequestInput {
  readonly changes: readonly ChangeInput[];
  readonly comments?: string;
  readonly ownerGroupId?: string;
  readonly scheduledTime?: string;
}

export interface ChangeError {
  readonly errorType: string;
  readonly message: string;
}

export interface RequestedChange {
  readonly id: string;
  /** As it was sent, for the validation at approval. */
  readonly input: ChangeInput;
  readonly status: "Pending" | "Complete" | "Failed" | "NeedsReview" | "Rejected" | "Cancelled";
  readonly validationErrors: readonly ChangeError[];
  readonly ttl?: number;
  readonly zoneId?: string;
  readonly zoneName?: string;
  readonly recordName?: string;
  readonly recordSetId?: string;
  readonly recordChangeId?: string;
  readonly systemMessage?: string;
}

export interface RequestSummary extends Omit<RequestInput, "changes"> {
  readonly id: string;
  readonly userId: string;
  readonly userName: string;
  readonly createdTimestamp: string;
  readonly totalChanges: number;
  readonly status: BatchStatus | "PendingReview" | "Scheduled" | "Rejected" | "Cancelled";
  readonly approvalStatus: (typeof APPROVAL_STATUSES)[number];
  readonly reviewerId?: string;
  readonly reviewerUserName?: string;
  readonly reviewComment?: string;
  readonly reviewTimestamp?: string;
  readonly cancelledTimestamp?: string;
}

export interface ChangeRequest extends RequestSummary {
  readonly changes: readonly RequestedChange[];
}

export const REQUEST_SUMMARIES: Collection<RequestSummary> = {
  kind: "batch",
  keysOf: ({ id, userId }) => ({ id, parent: userId }),
};

/** Apart from the summaries, so that a listing need not read them. */
const REQUEST_CHANGES: Collection<Pick<ChangeRequest, "id" | "changes">> = {
  kind: "batchChanges",
  keysOf: ({ id }) => ({ id }),
};

export async function putRequest(
  writer: ServerWriter,
  { changes, ...summary }: ChangeRequest,
): Promise<void> {
  await writer.putDocument(REQUEST_SUMMARIES, summary);
  await writer.putDocument(REQUEST_CHANGES, { id: summary.id, changes });
}

export async function existingRequest(reader: ServerReader, id: string): Promise<ChangeRequest> {
  const summary = await reader.document(REQUEST_SUMMARIES, id);
  const changes = await reader.document(REQUEST_CHANGES, id);
  if (summary && changes) return { ...summary, ...changes };
  throw new Refusal("missing", `Batch change with id ${id} cannot be found`);
}

export function noAccessTo({ id }: RequestSummary): Refusal {
  return new Refusal("forbidden", `User does not have access to item ${id}`);
}

/** The request's changes again, with `errors` on the bad ones. */
export function refusalByChange(changes: readonly RequestedChange[]): Refusal {
  const body = changes.map(({ input, validationErrors }) => ({
    ...input,
    parsed: undefined,
    errors: validationErrors.length > 0 ? validationErrors.map(({ message }) => message) : undefined,
  }));
  return new Refusal("invalid", "Some of the batch's changes are not valid", body);
}
