import type { Rdata } from "../../dns/record-set";
import type { BatchStatus } from "../../model/batch";
import type { Finding } from "../../model/finding";
import type { Group, Zone } from "../../model/governance";
import type { Explanation } from "../refusal";

// A change request is what VinylDNS calls a batch change: edits that may wait for a reviewer.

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
  /** What they stand for, if DNS can hold that. Clients never see it. */
  readonly parsed?: { readonly value?: Rdata };
}

export interface RequestInput {
  /** With what the door has against the spelling of each. */
  readonly changes: readonly { readonly input: ChangeInput; readonly syntaxErrors: readonly ChangeError[] }[];
  readonly comments?: string;
  readonly ownerGroupId?: string;
  readonly scheduledTime?: string;
}

export interface ChangeError {
  readonly errorType: string;
  readonly message: string;
}

/** What a rule has against one change of a request. */
export interface ChangeFinding extends Finding, Explanation {
  readonly index: number;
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

/** What a door needs to word a finding, besides the finding. */
export interface Circumstances {
  readonly input: ChangeInput;
  readonly userName: string;
  readonly zone?: Zone;
  readonly recordName?: string;
  /** Whom to ask for a right. */
  readonly contact?: Group;
}

/** A request keeps its errors as its door words them. */
export type Wording = (finding: Finding, circumstances: Circumstances) => ChangeError[];
