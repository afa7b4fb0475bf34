import type { ItemOf, OutputOf } from "../../api";
import { Badge, type Tone } from "../../components/badge";

type Status = ItemOf<"requests">["status"] | OutputOf<"request">["rows"][number]["status"];

const STATUSES: Record<Status, readonly [string, Tone?]> = {
  PendingReview: ["Waits for review", "warning"],
  NeedsReview: ["Needs review", "warning"],
  Scheduled: ["Scheduled", "warning"],
  PendingProcessing: ["Under way", "info"],
  Pending: ["Not yet made"],
  Complete: ["Done", "good"],
  Failed: ["Failed", "bad"],
  PartialFailure: ["Partly failed", "bad"],
  Rejected: ["Rejected", "bad"],
  Cancelled: ["Cancelled"],
};

export function StatusBadge({ status }: { status: Status }) {
  const [text, tone] = STATUSES[status];
  return <Badge tone={tone}>{text}</Badge>;
}
