import { useQuery } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import { call, queries, reasonsOf } from "../../api";
import { Button } from "../../components/button";
import { Notice, Reasons } from "../../components/reasons";
import { toast } from "../../components/toasts";

const [FIRST_POLL_MS, LAST_POLL_MS] = [100, 2000];

interface OutcomeProps {
  readonly zoneId: string;
  readonly changeId: string;
  readonly done: string;
  readonly onClose: () => void;
  /** Returns to the form, after a failure. */
  readonly onBack?: () => void;
}

/** Follows a change through the queue. Success is told only once the server has read it back from DNS. */
export function Outcome({ zoneId, changeId, done, onClose, onBack }: OutcomeProps) {
  const { data, error } = useQuery({
    queryKey: ["setChangeStatus", changeId],
    queryFn: () => call("setChangeStatus", { zoneId, changeId }),
    refetchInterval: ({ state }) =>
      (state.data?.status ?? "Pending") === "Pending" &&
      Math.min(FIRST_POLL_MS * (1 + state.dataUpdateCount + state.errorUpdateCount), LAST_POLL_MS),
  });
  const status = data?.status ?? "Pending";
  const settle = useEffectEvent(() => {
    void queries.invalidateQueries();
    if (status !== "Complete") return;
    toast(done);
    onClose();
  });
  useEffect(() => void (status !== "Pending" && settle()), [status]);
  return (
    <>
      {status === "Failed" ? (
        <Notice kind="error">
          <strong>The change failed.</strong>
          {data?.message && <p className="lines">{data.message}</p>}
        </Notice>
      ) : (
        <p role="status">The change is on its way. It goes on if you close this.</p>
      )}
      <Reasons kind="warning" reasons={reasonsOf(error)} />
      <div className="buttons">
        {status === "Failed" && onBack && <Button onClick={onBack}>Back</Button>}
        <Button onClick={onClose}>Close</Button>
      </div>
    </>
  );
}
