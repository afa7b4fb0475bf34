export type BatchStatus = "PendingProcessing" | "Complete" | "Failed" | "PartialFailure";

/** `Failed` means that the change does not stand: it was never applied, or it was undone. */
export type ChangeStatus = "Pending" | "Complete" | "Failed" | "Unknown";

/** `edit` is a batch of single changes, and `sync` records what others did. */
export type BatchOrigin = "apply" | "edit" | "rollback" | "sync";

/** One apply, as history keeps it. */
export interface Batch {
  readonly id: string;
  readonly origin: BatchOrigin;
  /** ISO 8601, in UTC. */
  readonly createdAt: string;
  readonly user: string;
  readonly owner: string;
  readonly comment?: string;
  readonly status: BatchStatus;
  /** Why it is not `Complete`. */
  readonly message?: string;
}
