import { Diff } from "../../components/plan";

const STEPS: Readonly<Record<string, string>> = {
  PendingReview: "requested, for the owner group to answer",
  Cancelled: "cancelled",
  ManuallyRejected: "rejected",
  ManuallyApproved: "approved",
  AutoApproved: "approved at once",
};

interface OwnershipDiffProps {
  /** The names of the owner groups. */
  readonly before?: string;
  readonly after?: string;
  readonly transfer?: { readonly status: string; readonly group?: string };
}

/** What a change does to a set's owner group, and to a request for it. */
export function OwnershipDiff({ before, after, transfer }: OwnershipDiffProps) {
  const lines = (group?: string) => (group ? [`Owner group ${group}`] : []);
  return (
    <>
      {transfer && (
        <p>
          Transfer to <strong>{transfer.group ?? "a deleted group"}</strong> {STEPS[transfer.status]}.
        </p>
      )}
      {before !== after && <Diff before={lines(before)} after={lines(after)} />}
    </>
  );
}
